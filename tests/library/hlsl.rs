//! Tests of hlsl.
