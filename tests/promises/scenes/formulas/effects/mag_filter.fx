// Four pixels to a texel take MagFilter: point in red and green, linear in blue and alpha.
texture base;

technique
{
    pass
    {
        Texture[0] = <base>; MinFilter[0] = Linear; MagFilter[0] = Point;
        Texture[1] = <base>; MinFilter[1] = Point; MagFilter[1] = Linear;
        PixelShader = asm
        {
            ps.1.4
            texld r0, t0
            texld r1, t0
            mov r0.ba, r1
        };
    }
}
