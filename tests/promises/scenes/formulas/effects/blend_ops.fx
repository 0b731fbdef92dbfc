// The five blend operations, a band each. Min and Max ignore the factors.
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
        SrcBlend = SrcAlpha; DestBlend = DestAlpha;
        PixelShader = <band>;
        PixelShaderConstant[0] = { 0, 0.125, 1, 0 };
        BlendOp = Subtract;
    }
    pass { PixelShaderConstant[0] = { -0.125, 0.25, 1, 0 }; BlendOp = RevSubtract; }
    pass { PixelShaderConstant[0] = { -0.25, 0.375, 1, 0 }; BlendOp = Min; }
    pass { PixelShaderConstant[0] = { -0.375, 0.5, 1, 0 }; BlendOp = Max; }
    pass { PixelShaderConstant[0] = { -0.5, 0.625, 1, 0 }; BlendOp = Add; }
}
