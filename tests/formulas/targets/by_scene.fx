// The host switched targets, so the scene says which pass draws where. Eight bits would lose the values.
texture small;

technique main {
    pass shrink { PixelShader = asm { ps.1.4  texcrd r1.rgb, t0  mov_d8 r0.rgb, r1  +mov r0.a, r1.g  mov_d8 r0.rgb, r0 }; }
    pass show { Texture[0] = <small>; PixelShader = asm { ps.1.4  texld r0, t0  mov_x8 r0.rgb, r0  mov_x8 r0.rgb, r0 }; }
}
