//! naga's parser supplies the IR. It drops the `let` of a literal, so `let zero = 0.0` is a way to
//! get IR that no text could spell.

mod generated;
mod machine;

use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{Expression, Module, UnaryOperator};

use crate::ir::notes::{BodyNotes, Comment, Item, Notes};

fn parsed(text: &str) -> Module {
    let module = naga::front::wgsl::parse_str(text).expect(text);
    Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&module).expect(text);
    module
}

fn written(module: &Module, notes: &Notes) -> String {
    let text = super::write(module, notes).expect("it can be written");
    parsed(&text);
    text
}

/// The `let`s whose names start with `t` lose their names on the way.
fn without_temporaries(text: &str) -> Module {
    let mut module = parsed(text);
    for (_, function) in module.functions.iter_mut() {
        function.named_expressions.retain(|_, name| !name.starts_with('t'));
    }
    module
}

fn rewritten(text: &str) -> String {
    written(&without_temporaries(text), &Notes::default())
}

#[track_caller]
fn assert_stays(text: &str) {
    assert_eq!(rewritten(text), text);
}

/// The lines of a function's body, with `|` for each line end.
#[track_caller]
fn assert_body(body: &str, expected: &str) {
    const BEFORE: &str = "
        var<private> count: f32;
        @group(0) @binding(0) var image: texture_2d<f32>;
        @group(0) @binding(1) var filtering: sampler;
        fn pure(x: f32) -> f32 { return x; }
        fn peek() -> f32 { return count; }
        fn bump() -> f32 { count += 1; return count; }
        fn fill(p: ptr<function, f32>) -> f32 { *p = 1; return 2; }
        fn f(a: f32, b: f32, v: vec3f, n: i32) -> f32 {";
    let text = rewritten(&format!("{BEFORE} {body} }}"));
    let lines = text.lines().skip_while(|line| !line.starts_with("fn f(")).skip(1);
    let lines: Vec<_> = lines.map(str::trim).collect();
    assert_eq!(lines[..lines.len() - 1].join("|"), expected);
}

#[test]
fn plain_wgsl_comes_back_as_it_was() {
    assert_stays(include_str!("plain.wgsl"));
}

#[test]
fn what_no_front_end_builds_is_refused() {
    for text in [
        "fn f(a: f32) -> f32 { return modf(a).whole; }",
        "fn f(a: f32) -> f32 { return dpdxFine(a); }",
        "fn f(t: texture_2d<f32>) -> vec4f { return textureLoad(t, vec2i(), 0); }",
        "@fragment fn f(@location(0) @interpolate(flat) a: f32) {}",
    ] {
        let error = super::write(&parsed(text), &Notes::default()).expect_err(text);
        assert_eq!(error.code(), crate::Code::Internal);
    }
}

#[test]
fn a_value_that_is_used_twice_gets_a_name() {
    assert_body("let t = a + b; return t * t;", "let sum = a + b;|return sum * sum;");
    assert_body("let t = v.x; return t * t;", "return v.x * v.x;");
    assert_body("let t = a + b; return a;", "return a;");
}

#[test]
fn a_negated_term_changes_its_operator() {
    assert_body(
        "return a + -b - -(a + b) * 2 - -(a - b);",
        "return a - b - -(a + b) * 2 + (a - b);",
    );
}

#[test]
fn a_load_is_kept_from_before_a_store() {
    assert_body(
        "var x = a; let t = x; x = b; return t + x;",
        "var x = a;|let old_x = x;|x = b;|return old_x + x;",
    );
    assert_body(
        "let t = count; return t + bump();",
        "let old_count = count;|return old_count + bump();",
    );
    assert_body(
        "var x = a; let t = x; while x < b { x += t; } return x;",
        "var x = a;|let old_x = x;|while x < b {|x += old_x;|}|return x;",
    );
}

#[test]
fn calls_keep_their_order() {
    assert_body("return pure(a) + pure(peek()) * count;", "return pure(a) + pure(peek()) * count;");
    assert_body(
        "let t = bump(); return bump() - t;",
        "let bump_result = bump();|return bump() - bump_result;",
    );
    assert_body(
        "let t = peek(); count = a; return t;",
        "let peek_result = peek();|count = a;|return peek_result;",
    );
    assert_body(
        "var x: f32; let t = fill(&x); return x + t;",
        "var x: f32;|let fill_result = fill(&x);|return x + fill_result;",
    );
    assert_body("let t = bump(); return a;", "bump();|return a;");
    assert_body(
        "let t = bump(); count = a; let first = f32(t); return first;",
        "let first = bump();|count = a;|return first;",
    );
}

#[test]
fn a_sample_stays_where_all_pixels_run() {
    assert_body(
        "let t = textureSample(image, filtering, v.xy).x; if a < b { discard; } return t;",
        "let texel = textureSample(image, filtering, v.xy);|if a < b {|discard;|}|return texel.x;",
    );
}

#[test]
fn a_variable_is_declared_in_the_innermost_block_that_keeps_its_meaning() {
    assert_body(
        "var x: f32; if a < b { x = a; x += b; return x; } return a;",
        "if a < b {|var x = a;|x += b;|return x;|}|return a;",
    );
    assert_body(
        "var x: f32; while count < a { x += 1; count += x; } return a;",
        "var x: f32;|while count < a {|x += 1;|count += x;|}|return a;",
    );
    assert_body(
        "var x: f32; while count < a { x = count; count += x; } return a;",
        "while count < a {|let x = count;|count += x;|}|return a;",
    );
    assert_body(
        "var i = n; for (; i < 4; i++) { count += 1; } return f32(i);",
        "var i = n;|for (; i < 4; i++) {|count += 1;|}|return f32(i);",
    );
}

#[test]
fn a_loop_whose_update_needs_its_body_keeps_its_form() {
    assert_body(
        "loop { if count > a { break; } let s = count * b; continuing { count += s; } } return a;",
        "loop {|if count > a {|break;|}|let s = count * b;|continuing {|count += s;|}|}|return a;",
    );
}

#[test]
fn no_constant_expression_is_an_error() {
    const NOTE: &str = "// WGSL may refuse this as a constant";
    let deferred = |body: &str, declaration: &str, value: &str| {
        let body = format!("let zero = 0.0; let one = 1.0; let huge = 1e30; return {body};");
        assert_body(&body, &format!("{declaration}; {NOTE}|return {value};"));
    };
    deferred("one / zero", "let divisor = 0.0", "1 / divisor");
    deferred("one / (one - one)", "let divisor = 1f - 1", "1 / divisor");
    deferred("huge * huge", "let operand = 1e30", "operand * operand");
    deferred("sqrt(-one)", "let operand = -1.0", "sqrt(operand)");
    deferred("normalize(vec2f(zero)).x", "let operand = vec2f(0)", "normalize(operand).x");
    deferred("clamp(a, one, zero)", "let low = 1.0", "clamp(a, low, 0)");
    deferred("smoothstep(one, 1, a)", "let edge = 1.0", "smoothstep(edge, 1, a)");
    deferred("f32(i32(huge))", "let operand = 1e30", "f32(i32(operand))");
    assert_body("let one = 1.0; return one / 3 + sqrt(one);", "return 1f / 3 + sqrt(1f);");
}

#[test]
fn names_never_clash_and_hide_nothing_that_is_called() {
    let mut module =
        parsed("fn f(a: f32, b: f32, c: f32, d: f32, e: f32, g: f32) -> f32 { return min(a, b); }");
    let wishes = ["min", "max", "filter", "max", "__1 */ x", "vec3f"];
    for (_, function) in module.functions.iter_mut() {
        for (argument, wish) in function.arguments.iter_mut().zip(wishes) {
            argument.name = Some(wish.to_owned());
        }
    }
    assert_eq!(
        written(&module, &Notes::default()),
        "fn f(my_min: f32, max: f32, my_filter: f32, max2: f32, my_1_x: f32, my_vec3f: f32) -> f32 {\n    \
         return min(my_min, max);\n}\n"
    );
}

#[test]
fn a_broken_line_shows_what_binds() {
    let [a, b] = ["a", "b"].map(|letter| letter.repeat(60));
    let mut text = String::new();
    super::wrap::wrap(&format!("{a} * {b} - 1"), 0, &mut text);
    assert_eq!(text, format!("{a}\n        * {b}\n    - 1"));
}

#[test]
fn comments_stay_comments() {
    let text = || "one\u{2028}fn\u{85}a()\u{b}{\r}\0\ntwo */".to_owned();
    let comments = vec![(0, Comment::Above(text())), (1, Comment::Behind(text()))];
    let notes = Notes {
        items: vec![(Item::Module, text())],
        bodies: vec![BodyNotes { comments, ..BodyNotes::default() }],
    };
    let written = written(&parsed("fn f() { discard; }"), &notes);
    let code: Vec<_> = written.lines().map(str::trim).filter(|it| !it.starts_with("//")).collect();
    assert_eq!(code, ["", "fn f() {", "discard; // one fn a() { }", "}"]);
    assert_eq!(written.matches("// one fn a() { }\n").count(), 3);
}

#[test]
fn a_deep_expression_is_cut_into_shallow_ones() {
    let mut module = parsed("fn f(a: f32) -> f32 { return a; }");
    for (_, function) in module.functions.iter_mut() {
        let (span, expressions) = (naga::Span::UNDEFINED, &mut function.expressions);
        let mut expr = expressions.append(Expression::FunctionArgument(0), span);
        let first = expressions.len();
        for _ in 0..20_000 {
            expr = expressions.append(Expression::Unary { op: UnaryOperator::Negate, expr }, span);
        }
        let emit = naga::Statement::Emit(expressions.range_from(first));
        function.body = vec![emit, naga::Statement::Return { value: Some(expr) }].into();
    }
    let text = super::write(&module, &Notes::default()).expect("it can be written");
    assert!(text.split(';').all(|statement| statement.matches('(').count() < 50));
    assert_eq!(text.matches('-').count(), 20_000 + "->".matches('-').count());
}
