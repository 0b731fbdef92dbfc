// A level of detail of 1.5 gives the mean of levels 1 and 2.
texture chain;

technique
{
    pass
    {
        Texture[0] = <chain>;
        MinFilter[0] = Linear; MagFilter[0] = Linear; MipFilter[0] = Linear;
        PixelShader = asm
        {
            ps.1.4
            texld r0, t0
        };
    }
}
