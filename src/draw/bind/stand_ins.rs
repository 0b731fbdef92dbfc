//! Stand-ins for what a host would supply, where there is no scene file.

use std::sync::Arc;

use super::{Binder, Ground};
use crate::effect::Technique;
use crate::scene::mesh::Shape;

impl Binder<'_> {
    pub fn find_stand_ins(&mut self, technique: Option<&Technique>) {
        let steps = technique.map(|technique| self.outline(technique));
        let on_mesh =
            steps.is_none_or(|steps| steps.iter().any(|step| step.ground == Ground::Mesh));
        if on_mesh && !self.scene.has_mesh() && self.has_vertex_shader() {
            self.mesh = Some(Arc::new(Shape::Sphere.mesh()));
        }
    }
}
