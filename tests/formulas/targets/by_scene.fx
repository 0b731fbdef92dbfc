// The host switched targets, so the scene says which pass draws where.
texture small;

technique main {
    pass shrink { PixelShader = asm { ps.1.4  texcrd r0.rgb, t0  mov_x4 r0.rgb, r0  +mov r0.a, r0.g }; }
    pass show { Texture[0] = <small>; PixelShader = asm { ps.1.4  texld r0, t0  mov_d4 r0.rgb, r0 }; }
}
