// The entry for Node, which cannot fetch a file.

import { readFileSync } from "node:fs";
import { initSync } from "./generated/rephase.js";

initSync({ module: readFileSync(new URL("./generated/rephase_bg.wasm", import.meta.url)) });

export { translate } from "./translate.js";
