// SrcAlphaSat, the two Both factors (which override DestBlend) and the constant factor, a band each.
texture under;
texture over;

// Draws stage 0 where v lies between -c0.x and c0.y.
pixelshader band = asm
{
    ps.1.4
    def c1, 1, -1, 0, 0
    texcrd r1.rgb, t0
    mad r1.rgb, r1.g, c1, c0
    phase
    texld r0, t0
    texkill r1
};

technique
{
    pass
    {
        Texture[0] = <under>;
        PixelShader = asm
        {
            ps.1.4
            texld r0, t0
        };
    }
    pass
    {
        Texture[0] = <over>;
        AlphaBlendEnable = True;
        PixelShader = <band>;
        PixelShaderConstant[0] = { 0, 0.25, 1, 0 };
        SrcBlend = SrcAlphaSat; DestBlend = One;
    }
    pass { PixelShaderConstant[0] = { -0.25, 0.5, 1, 0 }; SrcBlend = BothSrcAlpha; }
    pass { PixelShaderConstant[0] = { -0.5, 0.75, 1, 0 }; SrcBlend = BothInvSrcAlpha; }
    pass
    {
        PixelShaderConstant[0] = { -0.75, 1, 1, 0 };
        SrcBlend = BlendFactor; DestBlend = InvBlendFactor; BlendFactor = 0x60C08020;
    }
}
