// A border on V alone, filtered into the edge texels; U mirrors.
texture base;

technique
{
    pass
    {
        Texture[0] = <base>;
        MinFilter[0] = Linear; MagFilter[0] = Linear;
        AddressU[0] = Mirror; AddressV[0] = Border; BorderColor[0] = 0xC010F060;
        PixelShader = asm
        {
            ps.1.1
            tex t0
            mov r0, t0
        };
    }
}
