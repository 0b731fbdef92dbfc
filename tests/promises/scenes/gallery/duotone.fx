// A Clickteam Fusion effect: whatever lies behind the object is reprinted in two inks.
// duotone.xml gives the parameters their values.

texture image;
texture background;

float4 shadow;
float4 highlight;
float strength;

technique Duotone
{
    pass Print
    {
        // By Fusion's convention the background is assigned to stage 2 and sampled from stage 1.
        Texture[0] = <image>;
        Texture[2] = <background>;
        PixelShaderConstant[0] = <shadow>;
        PixelShaderConstant[1] = <highlight>;
        PixelShaderConstant[2] = <strength>;

        PixelShader = asm
        {
            ps.1.4
            def c3, 0.299, 0.587, 0.114, 1

            texld r0, t0                // the object, whose alpha is the stencil
            texld r1, t0                // the background
            dp3   r2.rgb, r1, c3        // its brightness
            +mul  r2.a, r0, c2.r        // how much ink goes on
            lrp   r2.rgb, r2, c1, c0    // from one ink to the other
            lrp   r0.rgb, r2.a, r2, r1
            +mov  r0.a, c3              // opaque
        };
    }
}
