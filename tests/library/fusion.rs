//! Fusion's XML files, as untidy as real ones.

use rephase::{Effect, NoFiles, ParseOptions};

use crate::{dot, labels, memory, pixel, small_frame};

const TINTED: &str = "float4 tint = { 1, 1, 1, 1 }; technique { pass { \
    PixelShaderConstant[0] = <tint>; PixelShader = asm { ps.1.1 mov r0, c0 }; } }";
const BACKGROUND: &str = "texture behind, sprite;
    technique { pass { Texture[0] = <sprite>; Texture[2] = <behind>; \
    PixelShader = asm { ps.1.4 texld r0, t0 texld r1, t0 add r0, r0, r1 }; } }";

#[test]
fn untidy_xml_gives_the_same_parameter() {
    let parameter = "<parameter><variable>tint</variable><type>int_float4</type>\
        <value>-16744193</value></parameter>";
    let effect = |before: &str| format!("<effect>{before}{parameter}</effect>");
    let variants: [Vec<u8>; 9] = [
        effect("<description>a < b, x<y & 1 <2 &nbsp;</description>").into(),
        effect("<!-- <parameter> -- a remark ---> stray <nmae>x</name><empty/>").into(),
        effect("<name>45°, é</name>").chars().map(|c| c as u8).collect(),
        format!("\u{feff}<?xml version='1.0' encoding='UTF-16'?>{}", effect(""))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        effect("").to_uppercase().replace("TINT", " tint\r\n").into(),
        effect("").replace("-16744193", "4278223103 ").replace("variable", "code").into(),
        effect("<parameter><variable>_</variable></parameter>").into(),
        format!("<effect></effect>{parameter}").into(),
        format!("<effect>{parameter}").into(),
    ];
    for xml in variants {
        let frame = small_frame(TINTED, "", &memory(&[("test.xml", &xml)])).unwrap();
        assert_eq!(
            (pixel(&frame), frame.warnings()),
            ([255, 128, 0, 255], &[][..]),
            "{}",
            xml.escape_ascii()
        );
    }
}

#[test]
fn ranges_labels_and_faulty_values_are_reported() {
    let xml = |value| {
        format!(
            "<effect><parameter><name>A &amp; B</name><code>tint</code><type>float</type>\
             <value>{value}</value><min>-1</min><max>2.</max></parameter></effect>"
        )
    };
    let files = [("test.xml", xml("0.5f"))];
    let effect =
        Effect::parse_with(TINTED, &ParseOptions::new("test.fxasm").resolver(&memory(&files)))
            .unwrap();
    let tint = effect.parameters().next().unwrap();
    assert_eq!(
        (&tint.default[..], tint.range, tint.label.as_deref()),
        (&[0.5, 0.0, 0.0, 0.0][..], Some([-1.0, 2.0]), Some("A & B"))
    );
    assert_eq!(
        labels(small_frame(TINTED, "", &memory(&[("test.xml", xml("0,5"))])).unwrap().warnings()),
        ["warning[fusion]"]
    );
}

#[test]
fn the_background_reaches_stage_1_only_when_the_xml_says_so() {
    let frame = |xml: &str, background: &str| {
        let files = [
            ("a.png", dot([10, 0, 0, 0])),
            ("b.png", dot([0, 20, 0, 0])),
            (if xml.is_empty() { "" } else { "test.xml" }, xml.into()),
        ];
        small_frame(
            BACKGROUND,
            &format!("textures.sprite = 'a.png'\n{background} = 'b.png'"),
            &memory(&files),
        )
        .unwrap()
    };
    for background in ["textures.behind", "stage.1.texture", "stage.2.texture"] {
        let frame = frame("<effect><BackgroundTexture>1</BackgroundTexture></effect>", background);
        assert_eq!((pixel(&frame), frame.warnings()), ([10, 20, 0, 0], &[][..]), "{background}");
    }
    for xml in ["", "<effect><BackgroundTexture>0</BackgroundTexture></effect>"] {
        let frame = frame(xml, "textures.behind");
        assert_eq!(
            (pixel(&frame), labels(frame.warnings())),
            ([10, 0, 0, 255], vec!["warning[unbound-stage]".to_owned()])
        );
        assert!(frame.warnings()[0].help[0].starts_with("stage 2 has `behind`"));
    }
}

#[test]
fn hlsl_gets_images_by_their_stage_and_the_pixel_size_of_stage_0() {
    let effect = "sampler2D img, bkd : register(s1), first : register(s2), second : register(s3);
        float fPixelWidth; float4 tint;
        float4 ps(float2 at : TEXCOORD0) : COLOR {
            return (tex2D(img, at) + tex2D(bkd, at) + tex2D(first, at) + tex2D(second, at)) * fPixelWidth + tint;
        }
        technique { pass { PixelShader = compile ps_2_0 ps(); } }";
    let parameter = |name, kind, value| {
        format!(
            "<parameter><code>{name}</code><type>{kind}</type><value>{value}</value></parameter>"
        )
    };
    let xml = format!(
        "<effect><BackgroundTexture>1</BackgroundTexture>{}{}{}</effect>",
        parameter("mask", "image", "c.png"),
        parameter("second", "image", "d.png"),
        parameter("tint", "int_float4", "100")
    );
    let files = [
        ("a.png", dot([1, 0, 0, 0])),
        ("b.png", dot([0, 2, 0, 0])),
        ("c.png", dot([0, 0, 3, 0])),
        ("d.png", dot([0, 0, 0, 4])),
        ("test.xml", xml.into()),
    ];
    let frame =
        small_frame(effect, "stage.0.texture = 'a.png'\ntextures.bkd = 'b.png'", &memory(&files))
            .unwrap();
    assert_eq!((pixel(&frame), frame.warnings()), ([101, 2, 3, 4], &[][..]));
}

#[test]
fn the_xml_may_hold_the_effect_itself() {
    let xml = format!(
        "<effect><sourcecode><![CDATA[\n{TINTED}]]></sourcecode><parameter><code>tint</code>\
         <type>color</type><value>255</value></parameter></effect>"
    );
    assert_eq!(pixel(&small_frame(&xml, "", &NoFiles).unwrap()), [255, 0, 0, 0]);
}

#[test]
fn images_beyond_the_limit_are_left_out() {
    let image = |n| format!("<parameter><code>image{n}</code><type>image</type></parameter>");
    let xml = format!("<effect>{}</effect>", (0..257).map(image).collect::<String>());
    let frame = small_frame(TINTED, "", &memory(&[("test.xml", xml)])).unwrap();
    assert_eq!(labels(frame.warnings()), ["warning[fusion]"]);
    assert!(frame.warnings()[0].message.starts_with("`image256` is beyond the limit"));
}
