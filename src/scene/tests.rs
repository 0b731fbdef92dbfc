//! Cameras, shapes and stand-ins, which the public interface shows only through pictures.

use super::Scene;
use super::camera::{Camera, Meaning};
use super::mesh::{Mesh, Shape};
use super::texture::Texture;
use super::texture::stand_ins::Use;
use super::vector::{Vector, cross, dot, length, sub};
use crate::ir::state::TextureKind;
use crate::text::diagnostic::Error;
use crate::text::{File, NoFiles};

fn vectors(mesh: &Mesh, attribute: &str) -> Vec<Vector> {
    let values = mesh.values(attribute).unwrap_or_default();
    values.into_iter().map(|[x, y, z, _]| [x, y, z].map(f64::from)).collect()
}

/// How far from the picture's centre the mesh reaches, where 1 is the edge. Infinite if it is clipped in depth.
fn reach(mesh: &Mesh, camera: &Camera, size: [u32; 2]) -> f64 {
    let matrix = Meaning::WORLD_VIEW_PROJECTION.value(camera, size, 0.0);
    let reach = |[x, y, z]: Vector| {
        let [x, y, z, w] = [0, 1, 2, 3]
            .map(|at| x * matrix[at] + y * matrix[4 + at] + z * matrix[8 + at] + matrix[12 + at]);
        if (0.0..w).contains(&z) { x.abs().max(y.abs()) / w } else { f64::INFINITY }
    };
    vectors(mesh, "position").into_iter().map(reach).fold(0.0, f64::max)
}

fn scene(keys: &[(&str, &str)]) -> Result<Scene, Error> {
    let mut scene = Scene::default();
    keys.iter().try_for_each(|(key, text)| scene.set(key, super::Value::parse(text)))?;
    Ok(scene)
}

#[test]
fn each_shape_is_clockwise_from_outside_and_its_tangents_follow_its_coordinates() {
    for (shape, name) in Shape::ALL {
        let mesh = shape.mesh();
        let [p, n, t, b, uv] =
            ["position", "normal", "tangent", "binormal", "texcoord0"].map(|a| vectors(&mesh, a));
        let mut volume = 0.0;
        for corners in mesh.indices.as_chunks::<3>().0 {
            let [first, second, third] = corners.map(|corner| corner as usize);
            let face = cross(sub(p[second], p[first]), sub(p[third], p[first]));
            assert!(dot(face, n[first]) >= 0.9 * length(face), "{name}");
            volume += dot(p[first], face);
            for (from, to) in [(first, second), (second, third), (third, first)] {
                let ([u, v, _], step) = (sub(uv[to], uv[from]), sub(p[to], p[from]));
                assert!(v != 0.0 || dot(step, t[from]) * u >= 0.0, "{name}");
                assert!(u != 0.0 || dot(step, b[from]) * v > 0.0, "{name}");
            }
        }
        assert!(volume > 0.0 || matches!(shape, Shape::Quad | Shape::Plane), "{name}");
    }
}

#[test]
fn every_shape_fills_the_view() -> Result<(), Error> {
    for (shape, name) in Shape::ALL {
        let camera = scene(&[("mesh", name)])?.camera(Some(&shape.mesh()), [1, 1])?;
        assert_eq!(camera == Camera::default(), shape != Shape::Plane, "{name}");
        assert!((0.6..1.0).contains(&reach(&shape.mesh(), &camera, [1, 1])), "{name}");
    }
    Ok(())
}

#[test]
fn a_mesh_of_any_size_is_framed() -> Result<(), Error> {
    for (side, offset) in [(1e-6, 0.0), (1.0, 500.0), (1e9, -1e9)] {
        let [a, b] = [offset, offset + side];
        let obj = format!("v {a} {a} {a}\nv {b} {a} {a}\nv {b} {b} {b}\nf 1 2 3");
        let files = |name: &str, _: &str| Ok(File::new(name, obj.as_str()));
        let spelled = format!("{a},{a},{a}, {b},{a},{a}, {b},{b},{b}");
        for key in [("mesh", "a.obj"), ("mesh.position", &spelled)] {
            let scene = scene(&[key])?;
            let mesh = scene.mesh(&files)?;
            for size in [[1, 1], [3, 1], [1, 3]] {
                let camera = scene.camera(mesh.as_deref(), size)?;
                let reach = mesh.as_ref().map_or(0.0, |mesh| reach(mesh, &camera, size));
                assert!((0.4..1.0).contains(&reach), "{key:?} {side} {size:?}: {reach}");
            }
        }
    }
    Ok(())
}

#[test]
fn a_degenerate_camera_or_a_broken_mesh_is_refused() -> Result<(), Error> {
    let triangle = ("mesh.position", "0,0,0, 0,1,0, 1,0,0");
    for (key, why) in [
        (("camera.eye", "0,0,0"), "the same point"),
        (("camera.eye", "0,5,0"), "line of sight"),
        (("camera.up", "0,0,0"), "line of sight"),
        (("camera.fov", "180"), "between 0 and 180"),
        (("camera.near", "0"), "between 0 and `camera.far`"),
        (("camera.far", "0.1"), "between 0 and `camera.far`"),
        (("mesh.indices", "0,1,3"), "index 3 is out of range for 3 vertices"),
        (("mesh.indices", "0,1"), "a triangle takes 3"),
        (("mesh.normal", "0,1"), "2 numbers for 3 vertices"),
        (("mesh", "spere"), "cannot read the mesh `spere`"),
    ] {
        let scene = scene(&[triangle, key])?;
        let outcome = scene.mesh(&NoFiles).and_then(|mesh| scene.camera(mesh.as_deref(), [1, 1]));
        assert!(
            outcome.as_ref().is_err_and(|error| error.to_string().contains(why)),
            "{outcome:?}"
        );
    }
    Ok(())
}

#[test]
fn a_semantic_is_known_by_its_usual_spellings() {
    for (spelling, name) in [
        ("WORLD_VIEW_PROJ", "WorldViewProjection"),
        ("ModelViewProjectionMatrix", "WorldViewProjection"),
        ("wvpT", "WorldViewProjectionTranspose"),
        ("ViewI", "ViewInverse"),
        ("InvViewProj", "ViewProjectionInverse"),
        ("WorldIT", "WorldInverseTranspose"),
        ("EyePos", "CameraPosition"),
        ("Inverse", ""),
        ("ViewWorld", ""),
        ("WorldPosition", ""),
    ] {
        assert_eq!(Meaning::of_semantic(spelling).map(Meaning::name).unwrap_or_default(), name);
    }
    assert!(Meaning::all().all(|meaning| Meaning::of_semantic(&meaning.name()) == Some(meaning)));
}

#[test]
fn matrices_are_those_of_d3dx() -> Result<(), Error> {
    let keys = [
        ("camera.eye", "2,1,0"),
        ("camera.at", "0,1,0"),
        ("camera.fov", "90"),
        ("camera.near", "1"),
        ("camera.far", "2"),
    ];
    let camera = scene(&keys)?.camera(None, [2, 1])?;
    for (name, expected) in [
        ("View", [0., 0., -1., 0., 0., 1., 0., 0., 1., 0., 0., 0., 0., -1., 2., 1.]),
        ("ViewInverseTranspose", [0., 0., -1., 2., 0., 1., 0., 1., 1., 0., 0., 0., 0., 0., 0., 1.]),
        ("Projection", [0.5, 0., 0., 0., 0., 1., 0., 0., 0., 0., 2., 1., 0., 0., -2., 0.]),
    ] {
        let value = Meaning::of_semantic(name).map(|meaning| meaning.value(&camera, [2, 1], 0.0));
        let rounded = value.iter().flatten().map(|number| (number * 1e9).round() / 1e9);
        assert_eq!(rounded.collect::<Vec<_>>(), expected, "{name}");
    }
    Ok(())
}

#[test]
fn a_normalizing_cube_has_each_faces_direction_down_to_its_last_level() {
    let cube = Texture::stand_in(Use::Normalizer, TextureKind::Cube, 0);
    let last = &cube.levels[6];
    assert_eq!(last.size, [1, 1, 6]);
    for (face, texel) in last.bytes.chunks(4).enumerate() {
        let side = |axis: usize| (i32::from(texel[axis]) - 128) / 64;
        let expected = |axis| if axis == face / 2 { [1, -1][face % 2] } else { 0 };
        assert_eq!([0, 1, 2].map(side), [0, 1, 2].map(expected));
    }
}

#[test]
fn a_volume_of_colours_changes_none() {
    let volume = Texture::stand_in(Use::Color, TextureKind::D3, 0);
    let texels = volume.texels();
    assert_eq!([texels[31], texels[31 * 32 * 32]], [[1., 0., 0., 1.], [0., 0., 1., 1.]]);
    assert_eq!(volume.levels[5].bytes, [128, 128, 128, 255]);
}

#[test]
fn signed_ripples_slope_both_ways_and_are_level_from_afar() {
    let bump = Texture::stand_in(Use::SignedBump, TextureKind::D2, 0);
    let slopes: Vec<_> = bump.texels().iter().map(|texel| texel[0]).collect();
    assert!(slopes.iter().any(|&slope| slope < -0.2) && slopes.iter().any(|&slope| slope > 0.2));
    assert_eq!(bump.levels[8].bytes, [0, 0, 127, 127]);
}
