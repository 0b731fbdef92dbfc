//! The few keys that the npm package sets. Through [`Scene::set`], its wasm would hold them all.

use super::{Named, Scene, Value};

impl Scene {
    #[doc(hidden)]
    pub fn of_choices(
        technique: Option<&str>,
        vertex_shader: Option<&str>,
        parameters: &[(String, Value)],
    ) -> Self {
        fn named<T>(name: &str, value: T) -> Named<T> {
            Named { name: name.to_owned(), value, at: None }
        }
        Self {
            technique: technique.map(|name| named(name, ())),
            vertex_shader: vertex_shader.map(|name| named(name, ())),
            parameters: parameters.iter().map(|(name, value)| named(name, value.clone())).collect(),
            ..Self::default()
        }
    }
}
