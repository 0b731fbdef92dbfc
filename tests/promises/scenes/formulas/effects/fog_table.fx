// Linear table fog at the quad's depth of 0: the factor is (2 - 0) / (2 + 3).
texture base;

technique
{
    pass
    {
        Texture[0] = <base>;
        FogEnable = True; FogColor = 0x00E0A020;
        FogTableMode = Linear; FogStart = -3.0; FogEnd = 2.0;
        PixelShader = asm
        {
            ps.1.4
            texld r0, t0
        };
    }
}
