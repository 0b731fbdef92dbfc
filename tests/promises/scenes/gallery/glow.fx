// A neon sign in two passes: the first lights a wall with it, and the second adds the tubes and their glow.

texture wall;
texture tubes;
texture halo;  // the tubes, blurred

float4 ambient = {0.13, 0.13, 0.24, 1.0};  // light on the wall with the sign off
float power = 1.0;                         // 0 switches the sign off
float mist = 0.45;                         // how much the air glows

technique Neon
{
    pass Wall
    {
        Texture[0] = <wall>;
        MinFilter[0] = Linear;
        MagFilter[0] = Linear;
        Texture[1] = <halo>;
        MinFilter[1] = Linear;
        MagFilter[1] = Linear;
        AddressU[1] = Clamp;
        AddressV[1] = Clamp;
        PixelShaderConstant[0] = <ambient>;
        PixelShaderConstant[1] = <power>;

        PixelShader = asm
        {
            ps.1.4
            texld r0, t1                   // bricks, repeated
            texld r1, t0                   // the sign's light
            mad   r1.rgb, r1_x2, c1.r, c0  // all the light that reaches the wall
            mul   r0.rgb, r0, r1
        };
    }

    // Stage 1 and c1 stay as the first pass left them.
    pass Tubes
    {
        Texture[0] = <tubes>;
        PixelShaderConstant[2] = <mist>;
        AlphaBlendEnable = True;
        SrcBlend = One;
        DestBlend = One;

        PixelShader = asm
        {
            ps.1.4
            texld r0, t0                // the tubes
            texld r1, t0                // their halo
            mad   r0.rgb, r1, c2.r, r0  // mist scatters some of it towards the eye
            mul   r0.rgb, r0, c1.r
        };
    }
}
