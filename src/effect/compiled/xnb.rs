//! Takes the effect out of one of XNA's content files.

use super::NOWHERE;
use super::bytes::damaged;
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Draft};
use crate::text::limits;

/// `XNB`, the platform, the version, the flags and the file's size.
const HEADER_BYTES: usize = 10;
const FLAGS: usize = 5;
const LZX: u8 = 0x80;
const LZ4: u8 = 0x40;
/// How many times its packed size a file may unpack to. An effect reaches about 30.
const INFLATION: usize = 512;

/// What follows the header. It is unpacked only as far as it is read.
struct Body<'a> {
    unpacked: Vec<u8>,
    at: usize,
    packed: Option<lzx::Frames<'a>>,
    limit: usize,
}

fn refusal(message: impl Into<String>, help: &str) -> Draft {
    Draft::error(Code::Version, NOWHERE, message).help(help)
}

fn cut_short() -> Draft {
    damaged("is cut short")
}

pub fn effect(bytes: &[u8]) -> Result<Vec<u8>, Draft> {
    let (header, rest) = bytes.split_at_checked(HEADER_BYTES).ok_or_else(cut_short)?;
    if header[FLAGS] & LZ4 != 0 {
        let message = "this is a MonoGame file, packed with LZ4; its effects are not Direct3D 9's";
        let help = "give the .fx source, or the build of the game for XNA or FNA";
        return Err(refusal(message, help));
    }
    let (unpacked, packed) = match header[FLAGS] & LZX {
        0 => (rest.to_vec(), None),
        _ => (Vec::new(), Some(lzx::Frames::new(rest.get(4..).unwrap_or_default())?)),
    };
    let limit = limits::SOURCE_BYTES.min(INFLATION * bytes.len());
    let mut body = Body { unpacked, at: 0, packed, limit };
    let reader = body.first_reader()?;
    if reader != "EffectReader" {
        let held = quoted(reader.strip_suffix("Reader").unwrap_or(&reader));
        let help = "a game keeps each of its effects in an .xnb file of its own";
        return Err(refusal(format!("this XNA file holds a {held}, not an effect"), help));
    }
    let length = body.take(4)?.first_chunk().copied().map_or(0, u32::from_le_bytes);
    body.take(length as usize).map(<[u8]>::to_vec)
}

impl Body<'_> {
    fn take(&mut self, length: usize) -> Result<&[u8], Draft> {
        let range = self.at..self.at.saturating_add(length);
        while self.unpacked.len() < range.end {
            let frames = self.packed.as_mut().ok_or_else(cut_short)?;
            if range.end > self.limit {
                return Err(damaged(format!("would unpack to more than {} bytes", self.limit)));
            }
            self.unpacked.extend_from_slice(frames.unpack_next()?);
        }
        self.at = range.end;
        Ok(&self.unpacked[range])
    }

    /// Seven bits to a byte, lowest first.
    fn number(&mut self) -> Result<usize, Draft> {
        let mut number = 0;
        for shift in [0, 7, 14, 21] {
            let byte = self.take(1)?[0];
            number |= usize::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err(damaged("has a count that is too large"))
    }

    /// The class that reads the file's main object, without its namespace. That object follows.
    fn first_reader(&mut self) -> Result<String, Draft> {
        let mut readers = Vec::new();
        for _ in 0..self.number()?.min(limits::PASSES) {
            let length = self.number()?;
            let mut parts = self.take(length)?.split(|byte| b",`[".contains(byte));
            let name = parts.next().and_then(|name| name.rsplit(|&byte| byte == b'.').next());
            readers.push(String::from_utf8_lossy(name.unwrap_or_default()).into_owned());
            let _version = self.take(4)?;
        }
        let (_shared_objects, reader) = (self.number()?, self.number()?);
        let reader = reader.checked_sub(1).and_then(|index| readers.into_iter().nth(index));
        reader.ok_or_else(|| damaged("names no reader for what it holds"))
    }
}

#[cfg(feature = "xnb")]
mod lzx {
    use std::panic::{AssertUnwindSafe, catch_unwind};

    use lzxd::{Lzxd, WindowSize};

    use super::{Code, Draft, NOWHERE, cut_short, damaged};

    /// What a frame unpacks to, unless it says otherwise.
    const FRAME_BYTES: u16 = 0x8000;
    /// Any 50 packed bytes can have the decoder build half a megabyte of tables, and only it sees
    /// which do. So this is what bounds the time. A large effect packs to about 10 KiB.
    const MOST_PACKED: usize = 256 << 10;

    pub struct Frames<'a> {
        rest: &'a [u8],
        /// The packed bytes so far.
        read: usize,
        decoder: Lzxd,
    }

    impl<'a> Frames<'a> {
        pub fn new(bytes: &'a [u8]) -> Result<Self, Draft> {
            Ok(Self { rest: bytes, read: 0, decoder: Lzxd::new(WindowSize::KB64) })
        }

        pub fn unpack_next(&mut self) -> Result<&[u8], Draft> {
            let (frame, size) = self.next_frame()?;
            let decoder = &mut self.decoder;
            // In a build with overflow checks, the decoder panics at an offset beyond its window.
            // In any other it wraps around.
            let unpack = AssertUnwindSafe(move || { decoder }.decompress_next(frame, size));
            let unpacked = catch_unwind(unpack).map_err(|_| damaged("does not unpack"))?;
            unpacked.map_err(|error| damaged(format!("does not unpack: {error}")))
        }

        /// Its packed bytes, and how many they unpack to.
        fn next_frame(&mut self) -> Result<(&'a [u8], usize), Draft> {
            let (size, packed, rest) = match *self.rest {
                [0xff, a, b, c, d, ref rest @ ..] => (u16::from_be_bytes([a, b]), [c, d], rest),
                [c, d, ref rest @ ..] => (FRAME_BYTES, [c, d], rest),
                _ => return Err(cut_short()),
            };
            let packed = u16::from_be_bytes(packed).into();
            let (frame, rest) = rest.split_at_checked(packed).ok_or_else(cut_short)?;
            (self.rest, self.read) = (rest, self.read + packed);
            if !(1..=FRAME_BYTES).contains(&size) {
                return Err(damaged("has a packed block of a size that cannot be"));
            }
            if self.read > MOST_PACKED {
                let message =
                    format!("this XNA file is beyond the limit of {MOST_PACKED} packed bytes");
                let help = "unpack it with another program, and give the result";
                return Err(Draft::error(Code::Limit, NOWHERE, message).help(help));
            }
            Ok((frame, size.into()))
        }
    }
}

#[cfg(not(feature = "xnb"))]
mod lzx {
    use super::{Draft, refusal};

    pub struct Frames<'a>(std::convert::Infallible, std::marker::PhantomData<&'a ()>);

    impl Frames<'_> {
        pub fn new(_: &[u8]) -> Result<Self, Draft> {
            Err(refusal("this XNA file is compressed", "build rephase with the feature `xnb`"))
        }

        pub fn unpack_next(&mut self) -> Result<&[u8], Draft> {
            match self.0 {}
        }
    }
}
