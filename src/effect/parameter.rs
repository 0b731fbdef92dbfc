//! The numbers that a host gives an effect, and how an editor shows them.

use super::annotation::{Annotations, Control};
use crate::hlsl::formula::Formula;
use crate::hlsl::tree::Type;
use crate::ir::quantity::Quantity;

/// A numeric variable of an effect.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name.
    pub name: String,
    /// Its type, as written.
    pub type_name: String,
    /// Its initialiser's value, or the one from Fusion's XML. A matrix goes row by row.
    pub default: Vec<f64>,
    /// Its semantic, as written.
    pub semantic: Option<String>,
    /// What an editor calls it.
    pub label: Option<String>,
    /// The range of an editor's slider. It does not clamp.
    pub range: Option<[f64; 2]>,
    /// Whether an editor shows a colour picker.
    pub is_color: bool,
    /// The control that an editor shows, and how far one notch of it goes.
    pub(crate) control: Option<Control>,
    pub(crate) step: Option<f64>,
    /// How a `static` variable follows from the others. The host cannot set such a one.
    pub(crate) derived: Option<Formula>,
    pub(crate) ty: Type,
    /// Whether it takes whole numbers only, by its type or by Fusion's XML.
    pub(crate) is_integer: bool,
    /// The bank and the first register by which a host may know it.
    pub(crate) register: Option<(Quantity, usize)>,
    /// Whether an integer is Fusion's `0xAABBGGRR`, and not Direct3D's `0xAARRGGBB`.
    pub(crate) red_is_low: bool,
    pub(crate) annotations: Annotations,
}

impl Parameter {
    /// It is neither `static`, nor one that rephase added for the camera.
    pub(crate) fn is_settable(&self) -> bool {
        self.derived.is_none() && !self.name.starts_with('(')
    }

    /// With a default of zeros, and nothing else known.
    pub(crate) fn new(name: String, ty: Type) -> Self {
        let scalar = ty.innermost().numeric().map(|numeric| numeric.scalar);
        Self {
            name,
            type_name: ty.to_string(),
            default: vec![0.0; ty.len()],
            semantic: None,
            label: None,
            range: None,
            is_color: false,
            control: None,
            step: None,
            derived: None,
            is_integer: scalar.is_some_and(|scalar| !scalar.is_float()),
            register: None,
            ty,
            red_is_low: false,
            annotations: Annotations::default(),
        }
    }

    /// With the label and the control that `annotations` ask for, as FX Composer or SAS spell them.
    pub(crate) fn annotated(self, annotations: Annotations) -> Self {
        let text = |names: &[&str]| annotations.first_text(names).map(|(text, _)| text);
        let number =
            |names: [&str; 2]| names.iter().find_map(|name| Some(annotations.numbers(name)?[0]));
        let control = text(&["UIWidget", "SasUiControl", "UIType"]).and_then(Control::named);
        Self {
            label: text(&["UIName", "SasUiLabel"]).map(str::to_owned),
            range: number(["UIMin", "SasUiMin"]).zip(number(["UIMax", "SasUiMax"])).map(Into::into),
            step: number(["UIStep", "SasUiStride"]).filter(|&step| step > 0.0),
            is_color: control == Some(Control::Color),
            control,
            annotations,
            ..self
        }
    }
}
