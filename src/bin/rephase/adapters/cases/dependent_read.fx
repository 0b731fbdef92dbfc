// Phase 1 bends the coordinates that phase 2 samples at.
technique
{
    pass
    {
        MinFilter[1] = Linear;
        MagFilter[1] = Linear;
        AddressU[1] = Mirror;
        AddressV[1] = Clamp;
        PixelShader = asm
        {
            ps.1.4
            def c0, 0.9, 0.2, -0.1, 0
            texcrd r0.rgb, t0
            mul r1.rgb, r0.g, r0.r
            mad r1.rgb, r1, c0, r0
            phase
            texld r1, r1
            mov r0, r1
        };
    }
}
