//! Picture files as real writers wrote them, and the formats with more than 8 bits.

use std::io::Cursor;

use rephase::{Texture, TextureKind};

use crate::support::{dds_header, root};

const ALPHA: u32 = 0x1;
const RGB: u32 = 0x40;
const LUMINANCE: u32 = 0x2_0000;
const BUMP: u32 = 0x8_0000;

// Which word of a DDS header.
const PITCH: usize = 5;
const LEVELS: usize = 7;
const FLAGS: usize = 20;
const CODE: usize = 21;
const CAPS_2: usize = 28;

fn with(mut file: Vec<u8>, at: usize, words: &[u32]) -> Vec<u8> {
    file.splice(4 * at..4 * (at + words.len()), words.iter().flat_map(|word| word.to_le_bytes()));
    file
}

fn masked(flags: u32, bits: u32, [r, g, b, a]: [u32; 4], data: &[u8]) -> Vec<u8> {
    [&with(dds_header([1; 3]), FLAGS, &[flags, 0, bits, r, g, b, a]), data].concat()
}

fn coded(code: &[u8; 4], data: &[u8]) -> Vec<u8> {
    with(masked(0x4, 0, [0; 4], data), CODE, &[u32::from_le_bytes(*code)])
}

/// `rest` is the dimension, the flags and the length of the array.
fn dx10(format: u32, rest: [u32; 3], data: &[u8]) -> Vec<u8> {
    let header = [format, rest[0], rest[1], rest[2], 0].map(u32::to_le_bytes);
    coded(b"DX10", &[header.as_flattened(), data].concat())
}

fn shorts<const N: usize>(values: [u16; N]) -> Vec<u8> {
    values.map(u16::to_le_bytes).concat()
}

fn bytes_of(texture: &Texture) -> Vec<[u8; 4]> {
    texture.texels().iter().map(|texel| texel.map(|value| (value * 255.0).round() as u8)).collect()
}

#[track_caller]
fn assert_texel(file: &[u8], expected: [f32; 4]) {
    let texel = Texture::decode(file).unwrap().texels()[0];
    let is_near = texel.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-6);
    assert!(is_near, "{texel:?} is not {expected:?}");
}

#[track_caller]
fn assert_remark(texture: &Texture, words: Option<&str>) {
    match (texture.remarks(), words) {
        ([], None) => {}
        (remarks, _) => {
            assert!(
                remarks.len() == 1 && words.is_some_and(|w| remarks[0].contains(w)),
                "{remarks:?}"
            );
        }
    }
}

fn fault(file: &str) -> Vec<u8> {
    std::fs::read(root("tests/faults").join(file)).unwrap()
}

#[test]
fn files_that_were_misread_or_refused_have_their_right_texel() {
    for (file, right, remark) in [
        ("bmp_32_alpha.bmp", [0, 255, 0, 128], None),
        ("l8_flagged_rgb.dds", [100, 100, 100, 255], None),
        ("pillow_l.dds", [100, 100, 100, 255], None),
        ("a2r10g10b10_d3dx.dds", [255, 0, 0, 255], Some("red and blue swapped")),
        ("dds_fourcc_no_flags.dds", [0, 255, 0, 255], None),
        ("dds_short_mip_tail.dds", [0, 255, 0, 255], Some("2 of its 4 mip levels")),
        ("tga_palette_alpha_bits.tga", [0, 255, 0, 255], None),
        ("trailer.jpg", [200, 100, 50, 255], None),
    ] {
        let texture = Texture::decode(&fault(file)).unwrap();
        let texel = bytes_of(&texture)[0];
        assert!(texel.iter().zip(right).all(|(a, b)| a.abs_diff(b) <= 3), "{file}: {texel:?}");
        assert_remark(&texture, remark);
    }
}

#[test]
fn a_jpeg_is_not_turned_by_its_exif_tag() {
    let file = fault("exif6.jpg");
    let start = file.windows(2).position(|pair| pair == [0xFF, 0xE1]).unwrap();
    let end = start + 2 + usize::from(u16::from_be_bytes([file[start + 2], file[start + 3]]));
    let untagged = [&file[..start], &file[end..]].concat();
    assert_eq!(Texture::decode(&file).unwrap(), Texture::decode(&untagged).unwrap());
}

#[test]
fn a_thumbnails_end_does_not_make_a_cut_jpeg_whole() {
    let file = std::fs::read(root("tests/formulas/textures/jpeg_smooth.jpg")).unwrap();
    let file = [&file[..2], &[0xFF, 0xE5, 0, 4, 0xFF, 0xD9], &file[2..]].concat();
    assert!(Texture::decode(&file).is_ok());
    assert!(
        Texture::decode(&file[..file.len() - 9]).unwrap_err().to_string().contains("cut short")
    );
}

#[test]
fn the_fourth_byte_of_a_bmp_is_alpha_unless_it_is_0_everywhere() {
    const HEIGHT: std::ops::Range<usize> = 22..26;
    let mut file = fault("bmp_32_alpha.bmp");
    let alphas = |file: &[u8]| [0, 12].map(|at| bytes_of(&Texture::decode(file).unwrap())[at][3]);
    file[57..].iter_mut().step_by(4).for_each(|alpha| *alpha = 0);
    assert_eq!(alphas(&file), [255, 255]);
    file[57] = 7;
    assert_eq!(alphas(&file), [0, 7]);
    file[HEIGHT].copy_from_slice(&(-4_i32).to_le_bytes());
    assert_eq!(alphas(&file), [7, 0]);
}

#[test]
fn the_depth_of_a_tga_says_whether_it_has_alpha() {
    for (kind, alpha_bits, texel, right, remark) in [
        (2, 8, &[1, 2, 3][..], [3, 2, 1, 255], None),
        (2, 1, &[1, 2, 3, 4], [3, 2, 1, 4], None),
        (2, 0, &[1, 2, 3, 4], [3, 2, 1, 4], None),
        (2, 8, &[1, 2, 3, 0], [3, 2, 1, 0], None),
        (2, 0, &[1, 2, 3, 0], [3, 2, 1, 255], Some("opaque")),
        (2, 8, &[0x1F, 0], [0, 0, 255, 0], None),
        (3, 8, &[9], [9, 9, 9, 255], None),
        (3, 0, &[9, 5], [9, 9, 9, 5], None),
    ] {
        let header =
            [0, 0, kind, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 1, 0, 8 * texel.len() as u8, alpha_bits];
        let texture = Texture::decode(&[&header, texel].concat()).unwrap();
        assert_eq!(bytes_of(&texture), [right], "{texel:?}");
        assert_remark(&texture, remark);
    }
}

#[test]
fn masks_are_read_as_their_writers_meant_them() {
    let ten_bits = (3 << 30 | 341_u32).to_le_bytes();
    let [low, middle, high, top] = [0x3FF, 0xFFC00, 0x3FF0_0000, 0xC000_0000];
    let (grey, deep) = ([0.2, 0.2, 0.2, 0.4], 26_163.0 / 65_535.0);
    for (flags, bits, masks, data, expected) in [
        (RGB | ALPHA, 16, [0xFF, 0, 0, 0xFF00], &[51, 102][..], grey),
        (LUMINANCE | ALPHA, 8, [0xFF, 0, 0, 0xFF00], &[51, 102], grey),
        (LUMINANCE | ALPHA, 16, [0xFF, 0xFF, 0xFF, 0xFF00_0000], &[51, 102], grey),
        (RGB, 16, [0xFFFF, 0, 0, 0], &[51, 102], [deep, deep, deep, 1.]),
        (RGB | ALPHA, 8, [0, 0, 0, 0xFF], &[51], [0., 0., 0., 0.2]),
        (RGB, 32, [u32::MAX, 0, 0, 0], &7.5_f32.to_le_bytes(), [7.5, 1., 1., 1.]),
        (RGB | ALPHA, 32, [high, middle, low, top], &ten_bits, [341. / 1023., 0., 0., 1.]),
        (BUMP | ALPHA, 32, [high, middle, low, top], &ten_bits, [341. / 511., 0., 0., 1.]),
        (0, 24, [0xFF_0000, 0xFF00, 0xFF, 0], &[51, 102, 0], [0., 0.4, 0.2, 1.]),
    ] {
        assert_texel(&masked(flags, bits, masks, data), expected);
    }
}

#[test]
fn a_header_that_says_too_little_is_refused() {
    for (file, why) in [
        (masked(RGB, 32, [0; 4], &[0; 4]), "do not tell"),
        (masked(RGB, 16, [0xFF_0000, 0xFF00, 0xFF, 0], &[0; 2]), "do not tell"),
        (coded(b"CTX1", &[0; 8]), "`CTX1`"),
        (dx10(30, [3, 0, 1], &[0; 4]), "DXGI's format 30"),
        (coded(b"DX10", &[0; 8]), "cut short"),
    ] {
        let error = Texture::decode(&file).unwrap_err();
        assert!(error.to_string().contains(why), "{error}");
    }
}

#[test]
fn deep_formats_keep_their_precision_and_missing_channels_read_as_1() {
    let floats = [1e-9, -2.5, 1e9, 0.1_f32];
    let halves = shorts([0x3C01, 0xC100, 0x7BFF, 0]);
    let [fine, step] = [1.0 + 1.0 / 1024.0, 1.0 / 65_535.0];
    // Red is a seventh of the way from 1 / 255 to 0, and green is its first end.
    let bc5 = [1, 0, 2, 0, 0, 0, 0, 0, 0x81, 0, 0, 0, 0, 0, 0, 0];
    let red = 6.0 / 7.0 / 255.0;
    // The mode with two plain ends of 10 bits. The largest is the largest half.
    let bc6h = (3_u128 | 1023 << 5).to_le_bytes();
    for (code, format, data, expected) in [
        (*b"t\0\0\0", 2, floats.map(f32::to_le_bytes).as_flattened(), floats),
        (*b"r\0\0\0", 41, &floats[1].to_le_bytes(), [-2.5, 1., 1., 1.]),
        (*b"q\0\0\0", 10, &halves, [fine, -2.5, 65_504., 0.]),
        (*b"p\0\0\0", 34, &halves, [fine, -2.5, 1., 1.]),
        (*b"$\0\0\0", 11, &shorts([1, 2, 3, 65_535]), [step, 2. * step, 3. * step, 1.]),
        (*b"n\0\0\0", 13, &shorts([1, 0x8000, 0, 0x7FFF]), [1. / 32_767., -1., 0., 1.]),
        (*b"\x1f\0\0\0", 24, &[1, 0, 0, 0x40], [1. / 1023., 0., 0., 1. / 3.]),
        (*b"ATI1", 80, &bc5, [red, red, red, 1.]),
        (*b"BC5U", 83, &bc5, [red, 129. / 255., 1., 1.]),
        (*b"BC5S", 84, &bc5, [6. / 7. / 127., -1., 1., 1.]),
        (*b"BC6H", 95, &bc6h, [65_504., 0., 0., 1.]),
        (*b"RGBG", 68, &[51, 102, 255, 0], [0.2, 0.4, 1., 1.]),
        (*b"YUY2", 107, &[81, 90, 81, 240], [254. / 255., 0., 0., 1.]),
    ] {
        assert_texel(&coded(&code, data), expected);
        assert_texel(&dx10(format, [3, 0, 1], data), expected);
    }
    let small_floats = 15 << 6 | 16 << 17 | 14_u32 << 27;
    assert_texel(&dx10(26, [3, 0, 1], &small_floats.to_le_bytes()), [1., 2., 0.5, 1.]);
    assert_texel(&dx10(67, [3, 0, 1], &(25 << 27 | 3_u32).to_le_bytes()), [6., 0., 0., 1.]);
    assert_texel(&coded(b"u\0\0\0", &[0, 0]), [0., 0., 1., 1.]);
    assert_texel(&coded(b">\0\0\0", &[0x81, 0, 1, 0]), [-1., 0., 1. / 255., 1.]);

    let mut png = Cursor::new(Vec::new());
    let picture = image::ImageBuffer::from_pixel(1, 1, image::Rgb([1_u16, 2, 3]));
    picture.write_to(&mut png, image::ImageFormat::Png).unwrap();
    assert_texel(png.get_ref(), [step, 2. * step, 3. * step, 1.]);
}

#[test]
fn a_dx10_header_tells_cubes_volumes_and_arrays() {
    for (rest, kind, texels, remark) in [
        ([3, 4, 1], TextureKind::Cube, 6, None),
        ([4, 0, 1], TextureKind::D3, 1, None),
        ([3, 0, 6], TextureKind::D2, 1, Some("array of 6")),
    ] {
        let texture = Texture::decode(&dx10(28, rest, &[0; 24])).unwrap();
        assert_eq!((texture.kind(), texture.texels().len()), (kind, texels));
        assert_remark(&texture, remark);
    }
}

#[test]
fn a_palette_follows_the_header() {
    let palette: Vec<_> = (0..=255).flat_map(|index| [index, 0, 255, 102]).collect();
    let file = |flags, bits| masked(flags, bits, [0; 4], &[&palette[..], &[51, 204]].concat());
    assert_texel(&file(0x20, 8), [0.2, 0., 1., 0.4]);
    assert_texel(&file(0x21, 16), [0.2, 0., 1., 0.8]);
}

#[test]
fn rows_may_be_padded_to_whole_words() {
    let header = with(dds_header([1, 2, 1]), FLAGS, &[LUMINANCE, 0, 8]);
    for (pitch, remark) in [(4, None), (0, Some("padded"))] {
        let file = [with(header.clone(), PITCH, &[pitch]), vec![1, 0, 0, 0, 2, 0, 0, 0]].concat();
        let texture = Texture::decode(&file).unwrap();
        assert_eq!(bytes_of(&texture), [[1, 1, 1, 255], [2, 2, 2, 255]]);
        assert_remark(&texture, remark);
    }
}

#[test]
fn the_faces_of_a_cube_with_short_levels_are_still_found() {
    let header = with(dds_header([4, 4, 1]), FLAGS, &[0x4, u32::from_le_bytes(*b"DXT1")]);
    let header = with(with(header, LEVELS, &[3]), CAPS_2, &[0xFE00]);
    // Each face is a shade of blue. In whole it has 24 bytes.
    let cube = |lengths: [usize; 6]| {
        let faces =
            (0..).zip(lengths).map(|(face, length)| [vec![face], vec![0; length - 1]].concat());
        Texture::decode(&[header.clone(), faces.flatten().collect()].concat())
    };
    for lengths in [[10; 6], [8; 6], [24, 24, 24, 24, 24, 8]] {
        let texture = cube(lengths).unwrap();
        let blues: Vec<_> = bytes_of(&texture).iter().step_by(16).map(|texel| texel[2]).collect();
        assert_eq!(blues, [0, 8, 16, 25, 33, 41], "{lengths:?}");
        assert_remark(&texture, Some("1 of its 3 mip levels"));
    }
    assert!(cube([22; 6]).is_err());
}
