// An effect with one pixel shader gives one file, whatever its vertex stage is.
technique T
{
    pass P
    {
        VertexShader = asm { vs.1.1 dcl_position v0 mov oPos, v0 mov oD0, c0 };
        PixelShader = asm { ps.1.1 mov r0, v0 };
    }
}
