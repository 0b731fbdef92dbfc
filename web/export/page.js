// The exported page: shows the frame that is written into it.

import { acceptDrops, byId, copyOnClick } from "../runtime/dom.js";
import { joinWgsl, showListing } from "../runtime/listing.js";
import { Preview } from "../runtime/preview.js";

/** @type {import("../runtime/frame.js").Frame} */
const frame = JSON.parse(byId("frame", HTMLScriptElement).text);
const wgsl = joinWgsl(frame.passes);

const preview = new Preview(byId("preview", HTMLElement));
window.rephase = { pixels: () => preview.pixels() };
preview.name = document.title;
preview.show(frame);

showListing(byId("source", HTMLElement), frame.source.trimEnd(), "source");
showListing(byId("wgsl", HTMLElement), wgsl.trimEnd(), "wgsl");
copyOnClick(byId("copy", HTMLButtonElement), () => wgsl);
acceptDrops(document.documentElement, ([file]) => file && preview.dropPicture(file));
