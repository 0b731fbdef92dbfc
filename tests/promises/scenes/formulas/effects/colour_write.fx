// One pass writes red and blue, the next alpha alone; green keeps the clear colour.
texture first;
texture second;

technique
{
    pass
    {
        Texture[0] = <first>;
        ColorWriteEnable = Red | Blue;
        PixelShader = asm
        {
            ps.1.4
            texld r0, t0
        };
    }
    pass { Texture[0] = <second>; ColorWriteEnable = Alpha; }
}
