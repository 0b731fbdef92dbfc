//! The ways in which a file stores one number of a vertex.

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F16,
    F32,
}

impl Component {
    pub fn bytes(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 | Self::F16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    /// The one at `index` in `bytes`. A normalised integer is divided by the largest there is.
    pub fn read(self, bytes: &[u8], index: usize, normalised: bool) -> f64 {
        let own = &bytes[index * self.bytes()..][..self.bytes()];
        let bits = own.iter().rfold(0, |bits, &byte| bits << 8 | u32::from(byte));
        let (value, largest) = match self {
            Self::I8 => (f64::from(bits as i8), 127.0),
            Self::U8 => (f64::from(bits), 255.0),
            Self::I16 => (f64::from(bits as i16), 32_767.0),
            Self::U16 => (f64::from(bits), 65_535.0),
            Self::U32 => (f64::from(bits), f64::from(u32::MAX)),
            Self::F16 => return half::f16::from_bits(bits as u16).to_f64(),
            Self::F32 => return f64::from(f32::from_bits(bits)),
        };
        if normalised { (value / largest).max(-1.0) } else { value }
    }
}
