// Stage 0 divides its coordinates by w; stage 1, without the flag, does not.
texture base;

technique
{
    pass
    {
        Texture[0] = <base>; MinFilter[0] = Linear; MagFilter[0] = Linear;
        Texture[1] = <base>; MinFilter[1] = Linear; MagFilter[1] = Linear;
        TextureTransformFlags[0] = Count4 | Projected;
        TextureTransformFlags[1] = Count4;
        PixelShader = asm
        {
            ps.1.1
            def c0, 0.75, 0.75, 0.75, 0.75
            tex t0
            tex t1
            lrp r0, c0, t0, t1
        };
    }
}
