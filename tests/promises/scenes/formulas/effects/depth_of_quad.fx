// Without texdepth a pass writes depth 0, which hides green in the top half; blue has the test off.

// Draws the colour c2 where v lies between -c0.x and c0.y.
pixelshader band = asm
{
    ps.1.4
    def c1, 1, -1, 0, 0
    texcrd r1.rgb, t0
    mad r1.rgb, r1.g, c1, c0
    phase
    texkill r1
    mov r0, c2
};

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
        PixelShader = <band>;
        ZEnable = True;
        PixelShaderConstant[0] = { 0, 0.5, 1, 0 };
        PixelShaderConstant[2] = { 1, 0.2, 0, 1 };
    }
    pass
    {
        PixelShader = <slope>;
        PixelShaderConstant[0] = { 1, 0, 0, 0 };
        PixelShaderConstant[2] = { 0, 0.8, 0.2, 1 };
    }
    pass
    {
        PixelShader = <band>;
        ZEnable = False; ZFunc = Never;
        PixelShaderConstant[0] = { -0.25, 0.5, 1, 0 };
        PixelShaderConstant[2] = { 0.2, 0, 1, 1 };
    }
}
