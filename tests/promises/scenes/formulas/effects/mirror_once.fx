// Mirror-once addressing reflects about 0, then clamps.
texture base;

technique
{
    pass
    {
        Texture[0] = <base>;
        AddressU[0] = MirrorOnce; AddressV[0] = MirrorOnce;
        PixelShader = asm
        {
            ps.1.4
            texld r0, t0
        };
    }
}
