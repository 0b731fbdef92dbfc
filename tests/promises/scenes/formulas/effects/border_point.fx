// Under a point filter the border has a hard edge.
texture base;

technique
{
    pass
    {
        Texture[0] = <base>;
        AddressU[0] = Border; AddressV[0] = Border; BorderColor[0] = 0x80E04010;
        PixelShader = asm
        {
            ps.1.4
            texld r0, t0
        };
    }
}
