texture base;
float4 tint < string UIName = "Tint"; string UIWidget = "color"; > = { 1, 0.5, 0.25, 1 };
float amount < float UIMin = 0; float UIMax = 2; > = 0.5;

pixelshader plain = asm { ps.1.1 tex t0 mul r0, t0, c0 };

technique Both
{
    pass First
    {
        Texture[0] = <base>;
        MagFilter[0] = Linear;
        PixelShaderConstant[0] = <tint>;
        PixelShader = <plain>;
    }
    pass Second
    {
        AlphaBlendEnable = true;
        SrcBlend = SrcAlpha;
        DestBlend = InvSrcAlpha;
        AlphaTestEnable = true;
        AlphaFunc = Greater;
        AlphaRef = 8;
        PixelShaderConstant[1] = (amount * 2);
        PixelShader = asm { ps.1.4 mov r0, c1 };
    }
}

technique One
{
    pass Only { PixelShader = asm { ps.1.1 mov r0, v0 }; }
}
