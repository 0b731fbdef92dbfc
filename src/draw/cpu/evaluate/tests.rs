//! The evaluator on WGSL, which reaches forms of the IR that are rare in translations.

#![allow(clippy::unwrap_used, reason = "these are tests")]

use super::*;
use crate::cpu::run::{Lanes, RUN};

/// The result of `body` in each lane, whose number is `n` and `x`.
fn run(items: &str, body: &str) -> Result<Vec<f32>, Fault> {
    let wgsl = format!(
        "{items} @fragment fn main(@location(0) x: f32) -> @location(0) f32 {{ let n = i32(x); {body} }}"
    );
    let module = naga::front::wgsl::parse_str(&wgsl).unwrap();
    let uniforms: Vec<_> = (0..64_u8).map(|word| f32::from(word).to_bits()).collect();
    let resources = Resources { uniforms: &uniforms, textures: Default::default() };
    let program = compile(&module, &resources, |_, _| true, None)?;
    let mut evaluator = Evaluator::new(&program);
    for &wire in &program.inputs {
        *evaluator.input(wire) = std::array::from_fn(|lane| lane as f32);
    }
    evaluator.run(Lanes::MAX, Lanes::MAX, &mut ())?;
    Ok(evaluator.output(program.outputs[0]).to_vec())
}

#[track_caller]
fn check(items: &str, body: &str, expected: impl Fn(i32) -> i32) {
    let expected: Vec<_> = (0..RUN as i32).map(|lane| expected(lane) as f32).collect();
    assert_eq!(run(items, body).unwrap(), expected);
}

#[test]
fn lanes_leave_loops_at_different_times() {
    let body = "var sum = 0; var last = -1;
        for (var i = 0; i < n; i++) {
            last = i * 2;
            if i % 3 == 1 { continue; }
            var j = 0;
            loop { sum += j; if sum > 500 { return -f32(i); } continuing { j++; break if j > i % 4; } }
            if i > 90 - n / 2 { break; }
        }
        return f32(sum * 1000 + last);";
    check("", body, |n| {
        let (mut sum, mut last) = (0, -1);
        for i in 0..n {
            last = i * 2;
            if i % 3 != 1 {
                sum += (0..=i % 4).sum::<i32>();
                if i > 90 - n / 2 {
                    break;
                }
            }
        }
        sum * 1000 + last
    });
}

#[test]
fn a_switch_breaks_and_continues() {
    let body = "var sum = 0;
        for (var i = 0; i < 2; i++) {
            switch (n + i) % 5 { case 0, 3: { sum += 1; } default: { continue; }
                case 1: { if n > 50 { break; } sum += 10; } }
            sum += 100;
        }
        return f32(sum);";
    check("", body, |n| {
        let turn = |i| [101, if n > 50 { 100 } else { 110 }, 0, 101, 0][(n + i) as usize % 5];
        turn(0) + turn(1)
    });
}

#[test]
fn calls_change_what_they_point_to_and_the_globals() {
    let items = "var<private> calls = 5;
        fn raise(p: ptr<function, vec2i>, by: i32) -> i32 {
            calls++; if by == 2 { return 7; } (*p).y += by; return (*p).y; }";
    let body = "var v = vec2(1, 2); var sum = 0;
        for (var i = 0; i < n % 4; i++) { sum += raise(&v, i) + calls; }
        return f32(sum * 100 + v.y * 10 + calls);";
    check(items, body, |n| [25, 826, 1837, 3338][n as usize % 4]);
}

#[test]
fn computed_indices_stay_in_range() {
    let items = "struct U { a: f32, m: mat2x3f, list: array<vec4f, 3> }
        @group(0) @binding(0) var<uniform> u: U;";
    let last = |index: i32, last| if index < 0 { last } else { index.min(last) };
    check(items, "return u.list[n - 1].y + 100 * u.m[n % 2][n % 3];", |n| {
        13 + 4 * last(n - 1, 2) + 100 * (4 + 4 * (n % 2) + n % 3)
    });
    let body = "var a = array(vec2(1, 2), vec2(3, 4), vec2(5, n)); let copy = a;
        if n > 0 { a[n - 2][n % 2] = 9; }
        return f32(a[2].y * 100 + a[n % 3].x * 10 + copy[n].y);";
    check("", body, |n| {
        let mut a = [[1, 2], [3, 4], [5, n]];
        let copied = a[last(n, 2) as usize][1];
        if n > 0 {
            a[last(n - 2, 2) as usize][n as usize % 2] = 9;
        }
        a[2][1] * 100 + a[n as usize % 3][0] * 10 + copied
    });
}

#[test]
fn numbers_are_taken_apart() {
    check("", "let f = frexp(x); return ldexp(f.fract, f.exp) + f32(f.exp);", |n| {
        n + n.checked_ilog2().map_or(0, |log| log as i32 + 1)
    });
    check("", "let m = modf(-x / 4); return m.whole * 100 + m.fract * 4;", |n| {
        -n / 4 * 100 - n % 4
    });
    check("", "return f32(7 / (n - 1) + (-n >> 1) + sign(n - 3));", |n| {
        7_i32.checked_div(n - 1).unwrap_or(7) + (-n >> 1) + (n - 3).signum()
    });
    check("", "return determinant(mat3x3(x, 2, 3, 4, 5, 6, 7, 8, 10));", |n| 2 * n - 5);
    check("", "return dpdx(x * x) + dpdy(x);", |n| 2 * (n & !1) + 1 + 64);
}

#[test]
fn a_discarded_block_leaves_its_loop() {
    assert!(run("", "loop { if n >= 0 { discard; } } return 0;").is_ok());
}

#[test]
fn what_is_too_much_is_refused() {
    let calls = |count: usize, times: usize| -> String {
        let function = |n| {
            format!(
                "fn step{}(x: f32) -> f32 {{ return x {}; }}",
                n + 1,
                format!("+ step{n}(x)").repeat(times)
            )
        };
        (0..count)
            .map(function)
            .chain(["fn step0(x: f32) -> f32 { return x; }".to_owned()])
            .collect()
    };
    assert!(matches!(run(&calls(40, 2), "return step40(x);"), Err(Fault::Operations)));
    assert!(matches!(run(&calls(300, 1), "return step300(x);"), Err(Fault::Depth)));
    assert!(matches!(
        run("", "var a: array<vec4f, 20000>; a[n].x = 1; return a[3].x;"),
        Err(Fault::Numbers)
    ));
    assert!(matches!(
        run("", "var a: array<vec4f, 100000000>; return a[n].x;"),
        Err(Fault::Operations)
    ));
    assert!(matches!(run("", "while n == 77 {} return 0;"), Err(Fault::Endless(_))));
}
