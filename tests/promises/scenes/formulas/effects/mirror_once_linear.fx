// Mirror-once on U alone, under a linear filter; V still wraps.
texture base;

technique
{
    pass
    {
        Texture[0] = <base>;
        MinFilter[0] = Linear; MagFilter[0] = Linear;
        AddressU[0] = MirrorOnce;
        PixelShader = asm
        {
            ps.1.1
            tex t0
            mov r0, t0
        };
    }
}
