// The eight alpha functions, a band each. Only the reference's low byte counts, so it is 128.
texture steps;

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
        Texture[0] = <steps>;
        AlphaTestEnable = True; AlphaRef = 0x180;
        PixelShader = <band>;
        PixelShaderConstant[0] = { 0, 0.125, 1, 0 };
        AlphaFunc = Never;
    }
    pass { PixelShaderConstant[0] = { -0.125, 0.25, 1, 0 }; AlphaFunc = Less; }
    pass { PixelShaderConstant[0] = { -0.25, 0.375, 1, 0 }; AlphaFunc = Equal; }
    pass { PixelShaderConstant[0] = { -0.375, 0.5, 1, 0 }; AlphaFunc = LessEqual; }
    pass { PixelShaderConstant[0] = { -0.5, 0.625, 1, 0 }; AlphaFunc = Greater; }
    pass { PixelShaderConstant[0] = { -0.625, 0.75, 1, 0 }; AlphaFunc = NotEqual; }
    pass { PixelShaderConstant[0] = { -0.75, 0.875, 1, 0 }; AlphaFunc = GreaterEqual; }
    pass { PixelShaderConstant[0] = { -0.875, 1, 1, 0 }; AlphaFunc = Always; }
}
