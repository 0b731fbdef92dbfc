// Shader, texture, addressing, constant and blend states outlive their pass; a state set twice keeps the later value.
texture first;
texture second;

technique
{
    pass
    {
        Texture[0] = <first>;
        AddressU[0] = Clamp;
        AddressU[0] = Mirror;
        PixelShaderConstant[0] = { 0.5, 0.4, 0.3, 0.6 };
        PixelShader = asm
        {
            ps.1.1
            tex t0
            mul r0, t0, c0
        };
    }
    pass
    {
        Texture[0] = <second>;
        AlphaBlendEnable = True; SrcBlend = InvDestColor; DestBlend = One;
    }
    pass { PixelShaderConstant[0] = { 0.1, 0.2, 0.4, 0.3 }; }
}
