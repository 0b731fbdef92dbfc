// The XML file's sampler element sets filter, addressing and a border colour with red in the low byte.
texture sprite;

technique
{
    pass
    {
        Texture[0] = <sprite>;
        PixelShader = asm
        {
            ps.1.4
            texld r0, t0
        };
    }
}
