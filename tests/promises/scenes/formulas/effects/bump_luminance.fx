// texbeml takes scale and offset from its destination's stage, and clamps the factor to [0, 1].
texture ripples;
texture base;

technique
{
    pass
    {
        Texture[0] = <ripples>;
        BumpEnvLScale[0] = 0.25; BumpEnvLOffset[0] = 0.5;
        Texture[1] = <base>;
        MinFilter[1] = Linear; MagFilter[1] = Linear;
        BumpEnvMat00[1] = 0.1; BumpEnvMat01[1] = 0.05; BumpEnvMat10[1] = -0.15; BumpEnvMat11[1] = 0.2;
        BumpEnvLScale[1] = 1.5; BumpEnvLOffset[1] = -0.25;
        PixelShader = asm
        {
            ps.1.1
            tex t0
            texbeml t1, t0
            mov r0, t1
        };
    }
}
