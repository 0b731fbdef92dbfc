//! The operations on single numbers that everything else is made of.
//!
//! An integer travels in the bits of a float. So does a truth, as all ones or all zeros.

use crate::cpu::run::{Channel, fill, saturate};
use crate::cpu::series;

/// What the bits of an operand are taken for.
trait Bits {
    fn read(bits: f32) -> Self;
    fn write(self) -> f32;
}

macro_rules! bits {
    ($($type:ty: |$bits:ident| $read:expr, |$value:ident| $write:expr;)*) => {$(
        impl Bits for $type {
            #[inline(always)]
            fn read($bits: f32) -> Self {
                $read
            }

            #[inline(always)]
            fn write(self) -> f32 {
                let $value = self;
                $write
            }
        }
    )*};
}

bits! {
    f32: |bits| bits, |value| value;
    u32: |bits| bits.to_bits(), |value| f32::from_bits(value);
    i32: |bits| bits.to_bits() as i32, |value| f32::from_bits(value as u32);
    bool: |bits| bits.to_bits() != 0, |value| f32::from_bits(if value { u32::MAX } else { 0 });
}

macro_rules! operations {
    ($($op:ident($($operand:ident),*: $type:ty) $result:expr;)*) => {
        #[derive(Clone, Copy, Debug, Eq, PartialEq)]
        pub enum Op {
            $($op,)*
        }

        impl Op {
            /// The result for one lane.
            pub fn fold(self, operands: [u32; 3]) -> u32 {
                match self {
                    $(Self::$op => {
                        let [$($operand,)* ..] = operands.map(f32::from_bits).map(<$type>::read);
                        $result.write().to_bits()
                    })*
                }
            }

            /// The results for a run.
            pub fn run(self, out: &mut Channel, operands: [&Channel; 3]) {
                match self {
                    $(Self::$op => {
                        let [$($operand,)* ..] = operands;
                        fill(out, #[inline(always)] move |lane| {
                            $(let $operand = <$type>::read($operand[lane]);)*
                            $result.write()
                        })
                    })*
                }
            }
        }
    };
}

operations! {
    Add(a, b: f32) a + b;
    Subtract(a, b: f32) a - b;
    Multiply(a, b: f32) a * b;
    MultiplyAdd(a, b, c: f32) a * b + c;
    Divide(a, b: f32) a / b;
    Remainder(a, b: f32) a - b * (a / b).trunc();
    Min(a, b: f32) a.min(b);
    Max(a, b: f32) a.max(b);
    Saturate(a: f32) saturate(a);
    Floor(a: f32) a.floor();
    Ceil(a: f32) a.ceil();
    Round(a: f32) a.round_ties_even();
    Trunc(a: f32) a.trunc();
    Sqrt(a: f32) a.sqrt();
    Exp2(a: f32) series::exp2(a);
    Log2(a: f32) series::log2(a);
    Sin(a: f32) series::sin(a, 0.0);
    Cos(a: f32) series::sin(a, 0.25);
    Asin(a: f32) a.asin();
    Acos(a: f32) a.acos();
    Atan2(a, b: f32) a.atan2(b);
    Sinh(a: f32) a.sinh();
    Cosh(a: f32) a.cosh();
    Tanh(a: f32) a.tanh();
    Less(a, b: f32) a < b;
    LessEqual(a, b: f32) a <= b;
    Equal(a, b: f32) a == b;

    AddBits(a, b: u32) a.wrapping_add(b);
    SubtractBits(a, b: u32) a.wrapping_sub(b);
    MultiplyBits(a, b: u32) a.wrapping_mul(b);
    EqualBits(a, b: u32) a == b;
    And(a, b: u32) a & b;
    Or(a, b: u32) a | b;
    Xor(a, b: u32) a ^ b;
    Select(condition, accept, reject: u32) condition & accept | !condition & reject;
    ShiftLeft(a, b: u32) a.wrapping_shl(b);

    // Where a division has no result, WGSL gives the dividend and no remainder.
    DivideSigned(a, b: i32) a.checked_div(b).unwrap_or(a);
    RemainderSigned(a, b: i32) a.checked_rem(b).unwrap_or(0);
    LessSigned(a, b: i32) a < b;
    ShiftRightSigned(a, b: i32) a.wrapping_shr(b as u32);
    DivideUnsigned(a, b: u32) a.checked_div(b).unwrap_or(a);
    RemainderUnsigned(a, b: u32) a.checked_rem(b).unwrap_or(0);
    LessUnsigned(a, b: u32) a < b;
    ShiftRightUnsigned(a, b: u32) a.wrapping_shr(b);

    ToSigned(a: f32) a as i32;
    ToUnsigned(a: f32) a as u32;
    FromSigned(a: i32) a as f32;
    FromUnsigned(a: u32) a as f32;
}
