// ps_1_4 passes whose host handed each the picture of the one before.
texture before;

technique main {
    pass first { Texture[0] = <before>; PixelShader = asm { ps.1.4  texld r0, t0  mov r0, 1 - r0 }; }
    pass second { PixelShader = asm { ps.1.4  texld r0, t0  mul r0, r0, r0 }; }
    pass third { PixelShader = asm { ps.1.4  texld r0, t0  texcrd r1.rgb, t0  add_d2 r0.rgb, r0, r1 }; }
}
