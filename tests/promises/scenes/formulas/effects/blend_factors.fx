// Eight pairs of blend factors, a band each; they weigh alpha as well as colour.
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
        PixelShaderConstant[0] = { 0, 0.125, 1, 0 };
        SrcBlend = Zero; DestBlend = SrcColor;
    }
    pass { PixelShaderConstant[0] = { -0.125, 0.25, 1, 0 }; SrcBlend = SrcColor; DestBlend = InvSrcColor; }
    pass { PixelShaderConstant[0] = { -0.25, 0.375, 1, 0 }; SrcBlend = InvSrcColor; DestBlend = SrcAlpha; }
    pass { PixelShaderConstant[0] = { -0.375, 0.5, 1, 0 }; SrcBlend = SrcAlpha; DestBlend = InvSrcAlpha; }
    pass { PixelShaderConstant[0] = { -0.5, 0.625, 1, 0 }; SrcBlend = InvSrcAlpha; DestBlend = DestAlpha; }
    pass { PixelShaderConstant[0] = { -0.625, 0.75, 1, 0 }; SrcBlend = DestAlpha; DestBlend = InvDestAlpha; }
    pass { PixelShaderConstant[0] = { -0.75, 0.875, 1, 0 }; SrcBlend = InvDestAlpha; DestBlend = DestColor; }
    pass { PixelShaderConstant[0] = { -0.875, 1, 1, 0 }; SrcBlend = InvDestColor; DestBlend = InvDestColor; }
}
