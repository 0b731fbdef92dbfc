//! Tests of hlsl_lowering.
