//! The functions that HLSL brings along, each in one row.

use super::Scalar;
use crate::ir::state::TextureKind;

/// The type of an argument or a result. The checker converts each argument to exactly this.
///
/// A call works in one scalar type: the highest of its arguments', and at least the row's.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Slot {
    /// The shape that the call's `Same` arguments have in common: a scalar, a vector or a matrix.
    Same,
    /// As `Same`, but no matrix.
    Vector,
    /// As `Same`, and written: the argument is a place of that shape, whose scalar type may differ.
    Out,
    /// So many components.
    Fixed(u8),
    /// A matrix, as it is.
    Matrix,
    /// A result of ints in the common shape.
    Ints,
    /// A result of bools in the common shape.
    Bools,
    /// A result of one bool.
    Bool,
    /// A result with a rule of its own, which the row's comment gives.
    Special,
    /// No result.
    Void,
}

#[derive(Debug)]
pub struct Signature {
    pub name: &'static str,
    /// The lowest scalar type that it works in.
    pub least: Scalar,
    pub arguments: &'static [Slot],
    pub result: Slot,
}

macro_rules! intrinsics {
    ($(
        $(#[$comment:meta])*
        $variant:ident $name:literal $least:ident ($($argument:expr),+) -> $result:expr;
    )*) => {
        #[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
        pub enum Intrinsic {
            $($(#[$comment])* $variant,)*
        }

        impl Intrinsic {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }

            pub fn signature(self) -> &'static Signature {
                use Slot::*;
                match self {
                    $(Self::$variant => &Signature {
                        name: $name,
                        least: Scalar::$least,
                        arguments: &[$($argument),+],
                        result: $result,
                    },)*
                }
            }
        }
    };
}

intrinsics! {
    Abs         "abs"         Int  (Same) -> Same;
    Acos        "acos"        Half (Same) -> Same;
    All         "all"         Bool (Same) -> Bool;
    Any         "any"         Bool (Same) -> Bool;
    Asin        "asin"        Half (Same) -> Same;
    Atan        "atan"        Half (Same) -> Same;
    Atan2       "atan2"       Half (Same, Same) -> Same;
    Ceil        "ceil"        Half (Same) -> Same;
    Clamp       "clamp"       Int  (Same, Same, Same) -> Same;
    Clip        "clip"        Half (Same) -> Void;
    /// Gives an `int4`.
    ColorToBytes "D3DCOLORtoUBYTE4" Float (Fixed(4)) -> Special;
    Cos         "cos"         Half (Same) -> Same;
    Cosh        "cosh"        Half (Same) -> Same;
    Cross       "cross"       Half (Fixed(3), Fixed(3)) -> Fixed(3);
    Ddx         "ddx"         Half (Same) -> Same;
    Ddy         "ddy"         Half (Same) -> Same;
    Degrees     "degrees"     Half (Same) -> Same;
    /// Of a square matrix.
    Determinant "determinant" Half (Matrix) -> Fixed(1);
    Distance    "distance"    Half (Vector, Vector) -> Fixed(1);
    Dot         "dot"         Int  (Vector, Vector) -> Fixed(1);
    Dst         "dst"         Half (Fixed(4), Fixed(4)) -> Fixed(4);
    Exp         "exp"         Half (Same) -> Same;
    Exp2        "exp2"        Half (Same) -> Same;
    FaceForward "faceforward" Half (Vector, Vector, Vector) -> Vector;
    Floor       "floor"       Half (Same) -> Same;
    Fmod        "fmod"        Half (Same, Same) -> Same;
    Frac        "frac"        Half (Same) -> Same;
    Frexp       "frexp"       Half (Same, Out) -> Same;
    Fwidth      "fwidth"      Half (Same) -> Same;
    IsFinite    "isfinite"    Half (Same) -> Bools;
    IsInf       "isinf"       Half (Same) -> Bools;
    IsNan       "isnan"       Half (Same) -> Bools;
    Ldexp       "ldexp"       Half (Same, Same) -> Same;
    Length      "length"      Half (Vector) -> Fixed(1);
    Lerp        "lerp"        Half (Same, Same, Same) -> Same;
    Lit         "lit"         Half (Fixed(1), Fixed(1), Fixed(1)) -> Fixed(4);
    Log         "log"         Half (Same) -> Same;
    Log10       "log10"       Half (Same) -> Same;
    Log2        "log2"        Half (Same) -> Same;
    Mad         "mad"         Int  (Same, Same, Same) -> Same;
    Max         "max"         Int  (Same, Same) -> Same;
    Min         "min"         Int  (Same, Same) -> Same;
    Modf        "modf"        Half (Same, Out) -> Same;
    /// A matrix with a matrix, or with a vector on either side. The inner sizes are equal. With a
    /// scalar the checker gives `*` instead, and with two vectors `dot`.
    Mul         "mul"         Int  (Matrix, Matrix) -> Special;
    Noise       "noise"       Half (Vector) -> Fixed(1);
    Normalize   "normalize"   Half (Vector) -> Vector;
    Pow         "pow"         Half (Same, Same) -> Same;
    Radians     "radians"     Half (Same) -> Same;
    Rcp         "rcp"         Half (Same) -> Same;
    Reflect     "reflect"     Half (Vector, Vector) -> Vector;
    Refract     "refract"     Half (Vector, Vector, Fixed(1)) -> Vector;
    Round       "round"       Half (Same) -> Same;
    Rsqrt       "rsqrt"       Half (Same) -> Same;
    Saturate    "saturate"    Half (Same) -> Same;
    Sign        "sign"        Int  (Same) -> Ints;
    Sin         "sin"         Half (Same) -> Same;
    SinCos      "sincos"      Half (Same, Out, Out) -> Void;
    Sinh        "sinh"        Half (Same) -> Same;
    SmoothStep  "smoothstep"  Half (Same, Same, Same) -> Same;
    Sqrt        "sqrt"        Half (Same) -> Same;
    Step        "step"        Half (Same, Same) -> Same;
    Tan         "tan"         Half (Same) -> Same;
    Tanh        "tanh"        Half (Same) -> Same;
    /// Gives the matrix with its sides swapped.
    Transpose   "transpose"   Bool (Matrix) -> Special;
    Trunc       "trunc"       Half (Same) -> Same;
}

/// `tex2D` and its kin: a dimension, then a form.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Fetch {
    pub kind: TextureKind,
    /// How many coordinates count. `tex1D` reads a 2D texture with one.
    pub coordinates: u8,
    pub form: FetchForm,
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum FetchForm {
    /// Takes the coordinates.
    Plain,
    /// Takes the coordinates and their two slopes, all of one size.
    Gradient,
    /// Takes a `float4`, and divides by its w.
    Projected,
    /// Takes a `float4` with the bias in w.
    Bias,
    /// Takes a `float4` with the level in w.
    Level,
}

impl Fetch {
    pub fn named(name: &str) -> Option<Self> {
        const DIMENSIONS: [(&str, TextureKind, u8); 4] = [
            ("tex1D", TextureKind::D2, 1),
            ("tex2D", TextureKind::D2, 2),
            ("tex3D", TextureKind::D3, 3),
            ("texCUBE", TextureKind::Cube, 3),
        ];
        let &(prefix, kind, coordinates) = DIMENSIONS.iter().find(|row| name.starts_with(row.0))?;
        let form = match &name[prefix.len()..] {
            "" => FetchForm::Plain,
            "grad" => FetchForm::Gradient,
            "proj" => FetchForm::Projected,
            "bias" => FetchForm::Bias,
            "lod" => FetchForm::Level,
            _ => return None,
        };
        Some(Self { kind, coordinates, form })
    }
}
