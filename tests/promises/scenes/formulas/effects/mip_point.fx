// The nearest level: 2 at a level of detail of 1.81 (red, green), and 1 at 1.17 (blue, alpha).
texture chain;

technique
{
    pass
    {
        Texture[0] = <chain>; MipFilter[0] = Point;
        Texture[1] = <chain>; MipFilter[1] = Point;
        PixelShader = asm
        {
            ps.1.4
            texld r0, t0
            texld r1, t1
            mov r0.ba, r1
        };
    }
}
