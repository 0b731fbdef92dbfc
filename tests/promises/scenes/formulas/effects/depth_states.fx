// Red writes a ramp of depth, green tests Greater without writing, and blue tests Less against the ramp.

// Draws the colour c2 at a depth of c0.x * u + c0.y * v + c0.w.
pixelshader slope = asm
{
    ps.1.4
    def c3, 1, 1, 1, 1
    texcrd r1.rgb, t0
    dp3 r1.r, r1, c0
    add r5.r, r1.r, c0.a
    mov r5.g, c3
    phase
    texdepth r5
    mov r0, c2
};

technique
{
    pass
    {
        PixelShader = <slope>;
        ZEnable = True;
        PixelShaderConstant[0] = { 1, 0, 0, 0 };
        PixelShaderConstant[2] = { 1, 0.2, 0, 1 };
    }
    pass
    {
        ZFunc = Greater; ZWriteEnable = False;
        PixelShaderConstant[0] = { 0, 0, 0, 0.5 };
        PixelShaderConstant[2] = { 0, 0.8, 0.2, 1 };
    }
    pass
    {
        ZFunc = Less;
        PixelShaderConstant[0] = { 0, 0.5, 0, 0.25 };
        PixelShaderConstant[2] = { 0.2, 0, 1, 1 };
    }
}
