textureCUBE surroundings;

technique
{
    pass
    {
        Texture[1] = <surroundings>;
        MinFilter[1] = Linear;
        MagFilter[1] = Linear;
        PixelShader = asm
        {
            ps.1.4
            def c0, 0.3, 0.3, 0.3, 0
            texcrd r0.rgb, t0
            mov r1.rg, r0_bx2
            mov r1.b, c0
            phase
            texld r1, r1
            mov r0, r1
        };
    }
}
