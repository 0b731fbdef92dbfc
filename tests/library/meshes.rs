//! Mesh files: .x, OBJ and glTF.

use base64::Engine;
use rephase::{Code, Error, FileResolver, Mesh};
use serde_json::{Value, json};

use crate::memory;
use crate::support::{files, name, root};

const TRIANGLE: &str = "3; 0;0;0;, 0;1;0;, 1;0;0;; 1; 3;0,1,2;;";

fn read(bytes: impl AsRef<[u8]>) -> Result<Mesh, Error> {
    Mesh::read("mesh", &memory(&[("mesh", bytes)]))
}

fn x(body: &str) -> String {
    format!("xof 0303txt 0032\n{}", body.replace("TRIANGLE", TRIANGLE))
}

fn sheets() -> Vec<std::path::PathBuf> {
    files("tests/meshes", &["x", "obj", "gltf", "glb"])
}

/// An attribute at each corner of each triangle, rounded to four places.
fn corners(mesh: &Mesh, attribute: &str) -> Vec<[f32; 4]> {
    let values = mesh.values(attribute).unwrap();
    let round = |number: f32| (number * 1e4).round() / 1e4;
    mesh.indices().iter().map(|&vertex| values[vertex as usize].map(round)).collect()
}

fn points<const N: usize>(points: [[i8; 3]; N]) -> [[f32; 4]; N] {
    points.map(|[x, y, z]| [x, y, z, 1].map(f32::from))
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, why: &str) {
    let error = read(bytes).unwrap_err();
    assert_eq!(error.code(), Code::Mesh);
    assert!(error.to_string().contains(why), "{error}");
}

#[test]
fn every_form_of_file_gives_the_same_triangles() {
    // Position, coordinates, normal and tangent, from each triangle's least corner on.
    let [front, side] = [[0., 0., -1., 1., 0., 0.], [1., 0., 0., 0., 0., 1.]];
    let expected = [
        ([[1., 2., 3., 0., 1.], [1., 4., 3., 0., 0.], [3., 2., 3., 0.5, 1.]], front),
        ([[1., 4., 3., 0., 0.], [3., 4., 3., 0.5, 0.], [3., 2., 3., 0.5, 1.]], front),
        ([[3., 2., 3., 0.5, 1.], [3., 4., 3., 0.5, 0.], [3., 4., 5., 1., 0.]], side),
    ]
    .map(|(corners, face)| corners.map(|corner| [&corner[..], &face].concat()));
    for path in sheets() {
        let mesh = Mesh::read(path.to_str().unwrap(), &FileResolver::default()).unwrap();
        let [p, uv, n, t] =
            ["position", "texcoord0", "normal", "tangent"].map(|a| corners(&mesh, a));
        let corner = |at: usize| [&p[at][..3], &uv[at][..2], &n[at][..3], &t[at][..3]].concat();
        let mut triangles: Vec<_> =
            (0..p.len()).step_by(3).map(|at| [at, at + 1, at + 2].map(corner)).collect();
        for triangle in &mut triangles {
            while triangle.iter().any(|corner| *corner < triangle[0]) {
                triangle.rotate_left(1);
            }
        }
        triangles.sort_by(|a, b| a.partial_cmp(b).unwrap());
        assert_eq!(triangles, expected, "{}", name(&path));
        assert_eq!(corners(&mesh, "binormal"), points([[0, -1, 0]; 9]), "{}", name(&path));
    }
}

#[test]
fn a_cut_file_is_an_error_and_a_damaged_one_no_panic() {
    for path in sheets() {
        let whole = std::fs::read(&path).unwrap();
        assert!(read(&whole[..whole.len() / 2]).is_err(), "{}", name(&path));
        for at in 0..whole.len() {
            for byte in [0, b'9', 0xFF] {
                let mut damaged = whole.clone();
                damaged[at] = byte;
                assert!(read(damaged).err().is_none_or(|error| error.code() == Code::Mesh));
            }
        }
    }
}

#[test]
fn text_as_windows_saves_it_reads_the_same() {
    for file in ["sheet_text.x", "sheet.obj", "sheet_embedded.gltf"] {
        let text = std::fs::read_to_string(root("tests/meshes").join(file)).unwrap();
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let wide: Vec<_> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for variant in [marked.as_bytes(), &wide, text.replace('\n', "\r").as_bytes()] {
            assert_eq!(read(variant).unwrap(), read(&text).unwrap(), "{file}");
        }
    }
}

#[test]
fn a_frame_places_the_frames_and_meshes_that_it_refers_to() {
    let mesh = read(x("
        template Mesh { <3D82AB44-62DA-11cf-AB39-0020AF71E433> DWORD n; array Vector v[n]; [...] }
        Mesh Leaf { TRIANGLE MeshMaterialList { 1; 1; 0;; Material { TextureFilename { \"}.png\"; } } } }
        Frame 3D Twig { FrameTransformMatrix { 0,1,0,0, -1,0,0,0, 0,0,1,0, 0,0,0,1;; } { Leaf } } // {
        FRAME Tree { FrameTransformMatrix { 1,0,0,0, 0,1,0,0, 0,0,1,0, 5,0,0,1;; } { 3D Twig } {Leaf} }
        AnimationSet { Animation { { Tree } } } # }
    "))
    .unwrap();
    let expected = [[5, 0, 0], [4, 0, 0], [5, 1, 0], [5, 0, 0], [5, 1, 0], [6, 0, 0]];
    assert_eq!(corners(&mesh, "position"), points(expected));
    assert_eq!(corners(&mesh, "normal"), points([[0, 0, -1]; 6]));
}

#[test]
fn normals_stay_square_to_a_stretched_surface() {
    let mesh = read(x("Frame { FrameTransformMatrix { 4,0,0,0, 0,3,0,0, 0,0,1,0, 0,0,0,1;; }
        Mesh { 3; 1;0;0;, 0;1;0;, 0;1;1;; 1; 3;0,1,2;; } }"));
    assert_eq!(corners(&mesh.unwrap(), "normal")[0], [0.6, 0.8, 0.0, 1.0]);
}

#[test]
fn colours_bones_and_vertex_buffers_of_a_x_file_become_attributes() {
    let [half, one] = [0.5, 1.0].map(f32::to_bits);
    let declared = format!("{}, {}, {},", 0x80FF_0000_u32, 0x3C00_B800, 511 << 20 | 513).repeat(3);
    let mesh = read(x(&format!(
        "Mesh {{ TRIANGLE }}
        Mesh {{ TRIANGLE
            MeshTextureCoords {{ 3; 0;0;, 1.#QNAN0;0;, 0;0;; }}
            MeshVertexColors {{ 1; 2; 0.25;0.5;0.75;0.5;; }}
            FVFData {{ 258; 6; 0,0, 0,0, {half},{one}; }}
            DeclData {{ 3; 4;0;10;1;, 15;0;5;3;, 14;0;6;0;; 9; {declared} }}
            SkinWeights {{ \"a\"; 2; 0,2; 1,0.25; 1,0,0,0,0,1,0,0,0,0,1,0,0,0,0,1;; }}
            SkinWeights {{ \"b\"; 1; 2; 0.75; 1,0,0,0,0,1,0,0,0,0,1,0,0,0,0,1;; }}
        }}"
    )))
    .unwrap();
    for (attribute, without, with) in [
        ("color0", [1.; 4], [0.25, 0.5, 0.75, 0.5]),
        ("color1", [0., 0., 0., 1.], [1., 0., 0., 0.502]),
        ("texcoord1", [0., 0., 0., 1.], [0.5, 1., 0., 1.]),
        ("texcoord3", [0., 0., 0., 1.], [-0.5, 1., 0., 1.]),
        ("tangent", [1., 0., 0., 1.], [-1., 0., 1., 1.]),
        ("blendweight", [1., 0., 0., 0.], [0.75, 0.25, 0., 0.]),
        ("blendindices", [0.; 4], [1., 0., 0., 0.]),
    ] {
        let values = corners(&mesh, attribute);
        assert_eq!([values[2], values[5]], [without, with], "{attribute}");
    }
}

#[test]
fn a_faulty_x_file_is_refused_with_its_cause() {
    let doubling: String =
        (1..60).map(|n| format!("Frame f{n} {{ {{f{0}}} {{f{0}}} }}", n - 1)).collect();
    for (body, why) in [
        ("Mesh { 3; 0;0;0;, 0;1;0;, 1;0;0;; 1; 3;0,1,3;; }", "index 3 is out of range for 3"),
        ("Mesh { 3; 0;0;0;, 0;1;0;, 1;0;0;; 1; 3;0,1,-1;; }", "has -1 where"),
        ("Mesh { 3; 0;0;0;, -1.#IND00;1;0;, 1;0;0;; 1; 3;0,1,2;; }", "vertex 1 is NaN"),
        ("Mesh { 3; 0,0;0,0;0,0;, 0,0;1,0;0,0;, 1,0;0,0;0,0;; 1; 3;0,1,2;; }", "decimal commas"),
        ("Mesh { 4000000000; 0;0;0;; }", "fewer numbers than it claims"),
        ("Mesh { 1;\n0;zero;0;; }", "in line 3, `zero`"),
        ("Mesh { TRIANGLE MeshNormals { 1; 0;0;1;; 1; 3;0,0,1;; } }", "1 of `normal`"),
        ("Mesh { TRIANGLE MeshTextureCoords { 1; 0;0;; } }", "1 of `texcoord0`"),
        ("Mesh { TRIANGLE DeclData { 1; 2;0;6;0;; 1; 0; } }", "1 words for 3 vertices"),
        ("Frame { Frame a { {a} } }", "within itself"),
        (&format!("Frame f0 {{ }} {doubling}"), "repeats far more"),
        (&"Frame {".repeat(100_000), "cut short"),
        ("Material { 1; }", "no triangles"),
    ] {
        assert_refused(x(body), why);
    }
    assert_refused(b"xof 0303bzip0032\x00\x00\x00\x20", "over 100 times its size");
    assert_refused(b"xof 0303bin 0032\x07\x00\xff\xff\xff\xff", "cut short");
}

#[test]
fn an_obj_file_may_mix_forms_of_vertices_and_faces() {
    let mesh = read(
        "mtllib absent.mtl\nv 0 0 0 1 0 0 # red\nv 1 0 0\nv 0 1 \\\n0\nvt 0.25\nvn 0 1 0\nusemtl\n\
         l 1 2\nf -3 -2 -1\no other\nf 1/1/1 2/1/1 3/1/1\nf 1//1 2 3",
    )
    .unwrap();
    assert_eq!(corners(&mesh, "position")[..3], points([[0, 0, 0], [0, 1, 0], [1, 0, 0]]));
    assert_eq!(corners(&mesh, "color0")[..2], points([[1, 0, 0], [1, 1, 1]]));
    let of_faces = |attribute| [0, 3, 6].map(|corner| corners(&mesh, attribute)[corner]);
    assert_eq!(of_faces("normal"), points([[0, 0, -1], [0, 1, 0], [0, 0, -1]]));
    assert_eq!(of_faces("texcoord0")[1], [0.25, 1.0, 0.0, 1.0]);
}

#[test]
fn an_obj_file_may_have_loose_edges_and_microsofts_nan() {
    let mesh = read("v 0 0 0\nv 1 0 0\nv 0 1 0\nvt -1.#IND00 0.5\nf 1 2\nf 1/1 2/1 3/1");
    let mesh = mesh.unwrap();
    assert_eq!(corners(&mesh, "position"), points([[0, 0, 0], [0, 1, 0], [1, 0, 0]]));
    assert_eq!(corners(&mesh, "texcoord0"), [[0.0, 0.5, 0.0, 1.0]; 3]);
}

#[test]
fn a_concave_obj_face_is_covered_once_from_whichever_corner() {
    let dart = &[[0, 0], [2, 1], [4, 0], [2, 3]][..];
    let cup = &[[0, 0], [1, 0], [3, 0], [3, 3], [2, 3], [2, 1], [1, 1], [1, 3], [0, 3]][..];
    let outline = [[0, 0], [3, 0], [3, 3], [0, 3], [0, 0]];
    let with_hole = &[outline, [[1, 1], [1, 2], [2, 2], [2, 1], [1, 1]]].concat()[..];
    for (polygon, area) in [(dart, 4.0), (cup, 7.0), (with_hole, 8.0)] {
        let vertices: String = polygon.iter().map(|[x, y]| format!("v {x} {y} 0\n")).collect();
        let mut face: Vec<_> = (1..=polygon.len()).map(|index| index.to_string()).collect();
        for _ in polygon {
            face.rotate_left(1);
            let mesh = read(format!("{vertices}f {}", face.join(" "))).unwrap();
            let clockwise = |[a, b, c]: &[[f32; 4]; 3]| {
                ((c[0] - a[0]) * (b[1] - a[1]) - (b[0] - a[0]) * (c[1] - a[1])) / 2.0
            };
            let areas: Vec<_> =
                corners(&mesh, "position").as_chunks().0.iter().map(clockwise).collect();
            assert!(areas.iter().all(|&area| area >= 0.0), "{face:?}: {areas:?}");
            assert_eq!(areas.iter().sum::<f32>(), area, "{face:?}");
        }
    }
}

#[test]
fn a_mirrored_texture_turns_the_tangent_and_not_the_binormal() {
    let mesh = read("v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 1 0\nvt 0 0\nvt 1 1\nf 1/1 2/2 3/3").unwrap();
    let frame = ["tangent", "binormal"].map(|attribute| corners(&mesh, attribute)[0]);
    assert_eq!(frame, points([[-1, 0, 0], [0, -1, 0]]));
}

#[test]
fn a_faulty_obj_file_is_refused_with_its_line() {
    for (text, why) in [
        ("v 0 0 0\nf 1 1 2", "in line 2, the index 2 is out of range"),
        ("v 0 0 0\nvt 0 0\nf 1/-9 1/1 1/1", "in line 3, the index -9"),
        ("v 0 0 0\nf 0 1 1", "the index 0"),
        ("v 0,5 0 0", "decimals with a point"),
        ("v 0 0", "too few numbers"),
        ("v nan 0 0\nf 1 1 1", "NaN"),
        ("v 0 0 0", "no triangles"),
        ("solid cube", "no .x, OBJ or glTF"),
        ("", "empty"),
    ] {
        assert_refused(text, why);
    }
}

/// A strip over the corners of a square. The last corner is sparse, and the colours are bytes.
fn gltf(changes: &[(&str, Value)]) -> String {
    let floats = [0., 0., 0., 1., 0., 0., 0., 1., 0., 9., 9., 9., 1., 1., 0.].map(f32::to_le_bytes);
    let data = [floats.as_flattened(), &[255, 51, 0, 255].repeat(4), &[3]].concat();
    let data = base64::engine::general_purpose::STANDARD.encode(data);
    let mut root = json!({
        "asset": { "version": "2.0" },
        "extensionsRequired": [],
        "animations": [],
        "scenes": [],
        "skins": [],
        "nodes": [{ "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "COLOR_0": 1 }, "mode": 5 }] }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 4, "sparse": {
                "count": 1,
                "indices": { "bufferView": 0, "byteOffset": 76, "componentType": 5121 },
                "values": { "bufferView": 0, "byteOffset": 48 },
            } },
            { "bufferView": 0, "byteOffset": 60, "componentType": 5121, "normalized": true, "type": "VEC4", "count": 4 },
        ],
        "bufferViews": [{ "buffer": 0, "byteLength": 77 }],
        "buffers": [{ "byteLength": 77, "uri": format!("data:;base64,{data}") }],
    });
    for (pointer, value) in changes {
        *root.pointer_mut(pointer).unwrap() = value.clone();
    }
    root.to_string()
}

#[test]
fn gltf_strips_sparse_values_and_nodes_keep_their_front() {
    let mesh = read(gltf(&[])).unwrap();
    let strip = [[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0]];
    assert_eq!(corners(&mesh, "position"), points(strip));
    assert_eq!(corners(&mesh, "normal"), points([[0, 0, -1]; 6]));
    assert_eq!(corners(&mesh, "color0"), [[1.0, 0.2, 0.0, 1.0]; 6]);

    let eighth = std::f64::consts::FRAC_1_SQRT_2;
    let moved = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, 2, 3, 1];
    for (node, triangle, normal) in [
        (json!({ "mesh": 0, "scale": [-1, 1, 1] }), [[0, 0, 0], [-1, 0, 0], [0, 1, 0]], [0, 0, -1]),
        (
            json!({ "mesh": 0, "rotation": [0, eighth, 0, eighth] }),
            [[0, 0, 0], [0, 1, 0], [0, 0, 1]],
            [1, 0, 0],
        ),
        (json!({ "mesh": 0, "matrix": moved }), [[1, 2, -3], [1, 3, -3], [2, 2, -3]], [0, 0, -1]),
    ] {
        let mesh = read(gltf(&[("/nodes/0", node)])).unwrap();
        assert_eq!(corners(&mesh, "position")[..3], points(triangle));
        assert_eq!(corners(&mesh, "normal")[..1], points([normal]));
    }
}

#[test]
fn what_geometry_does_not_need_refuses_no_gltf_file() {
    let channel = json!({ "sampler": 0, "target": { "path": "pointer" } });
    for change in [
        ("/animations", json!([{ "channels": [channel], "samplers": [] }])),
        ("/scenes", json!([{ "nodes": [0] }, { "name": "empty" }])),
        ("/nodes/0", json!({ "mesh": 0, "extras": "any text" })),
    ] {
        assert_eq!(read(gltf(&[change])).unwrap(), read(gltf(&[])).unwrap());
    }
}

#[test]
fn a_skinned_gltf_mesh_is_placed_by_its_bones() {
    let to_bone = [1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1., 0., -1., 0., 0., 1.];
    let data = to_bone.map(f32::to_le_bytes);
    let data = base64::engine::general_purpose::STANDARD.encode(data.as_flattened());
    let nodes = json!([{ "mesh": 0, "skin": 0, "translation": [9, 9, 9] }, { "scale": [2, 2, 2] }]);
    let skins = json!([{ "joints": [1], "inverseBindMatrices": 2 }]);
    let mut root: Value =
        serde_json::from_str(&gltf(&[("/nodes", nodes), ("/skins", skins)])).unwrap();
    for (list, item) in [
        (
            "accessors",
            json!({ "bufferView": 1, "componentType": 5126, "type": "MAT4", "count": 1 }),
        ),
        ("bufferViews", json!({ "buffer": 1, "byteLength": 64 })),
        ("buffers", json!({ "byteLength": 64, "uri": format!("data:;base64,{data}") })),
    ] {
        root[list].as_array_mut().unwrap().push(item);
    }
    let mesh = read(root.to_string()).unwrap();
    assert_eq!(corners(&mesh, "position")[..3], points([[-2, 0, 0], [-2, 2, 0], [0, 0, 0]]));
}

#[test]
fn a_faulty_gltf_file_is_refused_with_its_cause() {
    let zeros = |count: u64| json!({ "componentType": 5126, "type": "VEC3", "count": count });
    for (pointer, value, why) in [
        ("/accessors/0/count", json!(u64::MAX), "too short"),
        ("/accessors/0", zeros(1 << 40), "the limit"),
        ("/accessors/0", zeros(1 << 24), "far more than"),
        ("/accessors/1/count", json!(3), "index 3 is out of range for 3 of `color0`"),
        ("/accessors/0/type", json!("MAT4"), "no vertex can have"),
        ("/meshes/0/primitives/0/attributes/POSITION", json!(7), "2 accessors"),
        ("/meshes/0/primitives/0/mode", json!(1), "no triangles"),
        ("/bufferViews/0/byteLength", json!(78), "beyond its buffer"),
        ("/buffers/0/uri", json!("absent.bin"), "`absent.bin` cannot be read"),
        ("/nodes", json!([{ "children": [1] }, { "children": [1] }]), "within itself"),
        ("/extensionsRequired", json!(["KHR_draco_mesh_compression"]), "compressed"),
        ("/asset/version", json!("1.0"), "only 2.0"),
    ] {
        assert_refused(gltf(&[(pointer, value)]), why);
    }
    assert_refused(b"glTF\x02\0\0\0\x04\0\0\0", "too short");
}
