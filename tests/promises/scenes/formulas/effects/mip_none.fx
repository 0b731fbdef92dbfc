// MipFilter None keeps to level 0, whether set over an earlier Point (stage 0) or the default (stage 1).
texture chain;

technique
{
    pass
    {
        Texture[0] = <chain>; MipFilter[0] = Point;
        Texture[1] = <chain>;
        PixelShader = asm
        {
            ps.1.4
            texld r0, t0
            texld r1, t0
            mov r0.ba, r1
        };
    }
    pass { MipFilter[0] = None; }
}
