// Fog from the corners' factors leaves alpha alone, and comes before blending.
texture base;

technique
{
    pass
    {
        Texture[0] = <base>;
        FogEnable = True; FogColor = 0x204080E0;
        AlphaBlendEnable = True; SrcBlend = SrcAlpha; DestBlend = InvSrcAlpha;
        PixelShader = asm
        {
            ps.1.1
            tex t0
            mov r0, t0
        };
    }
}
