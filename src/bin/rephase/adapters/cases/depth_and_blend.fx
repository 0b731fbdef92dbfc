// The first pass writes a slope of depth. The second passes the depth and alpha tests in part, and
// is blended in.
technique
{
    pass
    {
        ZEnable = true;
        PixelShader = asm
        {
            ps.1.4
            def c0, 1, 1, 1, 1
            texcrd r5.rgb, t0
            mov r5.g, c0
            phase
            texld r0, t0
            texdepth r5
        };
    }
    pass
    {
        AlphaTestEnable = true;
        AlphaFunc = Greater;
        AlphaRef = 64;
        AlphaBlendEnable = true;
        SrcBlend = SrcAlpha;
        DestBlend = InvSrcAlpha;
        PixelShader = asm
        {
            ps.1.4
            def c0, 0.5, 1, 0, 0
            texcrd r1.rgb, t0
            mov r5, c0
            phase
            texdepth r5
            mov r0.rgb, c0
            +mov r0.a, r1.g
        };
    }
}
