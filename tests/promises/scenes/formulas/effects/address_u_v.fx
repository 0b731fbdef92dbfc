// U and V have address modes of their own.
texture base;

technique
{
    pass
    {
        Texture[0] = <base>;
        AddressU[0] = Mirror; AddressV[0] = Clamp;
        PixelShader = asm
        {
            ps.1.4
            texld r0, t0
        };
    }
}
