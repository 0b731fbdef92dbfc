// Hammered copper. vs_1_1 hands on the tangent frame; ps_1_4 turns a bump into a reflection in its
// first phase, and looks that up in its second.
float4x4 to_screen : WorldViewProjection;
float4x3 to_world : World;
float4 eye : CameraPosition;
float4 metal < string UIName = "Metal"; string UIWidget = "Color"; > = { 1, 0.62, 0.42, 1 };
float2 repeats < string UIName = "Dents"; float UIMin = 1; float UIMax = 16; > = { 12, 1 };
float depth < string UIName = "Depth of the dents"; float UIMin = 0; float UIMax = 1; > = 0.45;

texture dents < string ResourceName = "textures/dents.png"; >;
textureCUBE surroundings < string ResourceName = "textures/surroundings.dds"; >;

technique hammered {
    pass only {
        VertexShaderConstant[0] = <to_screen>;
        VertexShaderConstant[4] = <to_world>;
        VertexShaderConstant[7] = <eye>;
        VertexShaderConstant[8] = (float4(repeats, depth, 0));
        VertexShader = asm {
            vs.1.1
            dcl_position v0
            dcl_normal v1
            dcl_tangent v2
            dcl_binormal v3
            dcl_texcoord v4
            m4x4 oPos, v0, c0
            mul  oT0.xy, v4, c8         ; where on the dents
            mul  r0.xyz, v2, c8.z       ; a shorter tangent makes a shallower dent
            m3x3 oT1.xyz, r0, c4
            mul  r0.xyz, v3, c8.z
            m3x3 oT2.xyz, r0, c4
            m3x3 oT3.xyz, v1, c4        ; the normal, in the world
            m4x3 r1.xyz, v0, c4
            sub  r1.xyz, c7, r1         ; the way to the eye
            dp3  r1.w, r1, r1
            rsq  r1.w, r1.w
            mul  oT4.xyz, r1, r1.w
        };

        Texture[0] = <dents>;        MinFilter[0] = Linear; MagFilter[0] = Linear;
        Texture[1] = <surroundings>; MinFilter[1] = Linear; MagFilter[1] = Linear;
        PixelShaderConstant[0] = <metal>;
        PixelShader = asm {
            ps.1.4
            def    c1, 1, 1, 1, 1
            texld  r0, t0                   ; the dent's own normal
            texcrd r1.rgb, t1
            texcrd r2.rgb, t2
            texcrd r3.rgb, t3
            texcrd r4.rgb, t4
            mad    r3.rgb, r1, r0_bx2.r, r3 ; tilt the surface's normal by it
            mad    r3.rgb, r2, r0_bx2.g, r3
            dp3    r2.rgb, r3, r4           ; how squarely it faces the eye: kept in colour, which survives
            dp3    r1.rgb, r3, r3
            mul    r4.rgb, r4, r1
            mad    r1.rgb, r3_x2, r2, -r4   ; the reflection
            phase
            texld  r1, r1
            mov_sat r2.rgb, 1 - r2
            mul    r2.rgb, r2, r2           ; at a glancing angle, any metal is white
            lrp    r2.rgb, r2, c1, c0
            mul    r0.rgb, r1, r2
            +mov   r0.a, c1
        };
    }
}
