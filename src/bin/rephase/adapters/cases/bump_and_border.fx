// Bump mapping that reaches past the texture's edge, into a border that the shader draws.
technique
{
    pass
    {
        BumpEnvMat00[1] = 0.25;
        BumpEnvMat11[1] = -0.25;
        MinFilter[1] = Linear;
        MagFilter[1] = Linear;
        AddressU[1] = Border;
        AddressV[1] = Border;
        BorderColor[1] = 0xFF2080C0;
        PixelShader = asm { ps.1.1  texcoord t0  texbem t1, t0  mov r0, t1 };
    }
}
