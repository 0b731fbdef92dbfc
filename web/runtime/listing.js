// Shows source or WGSL as numbered lines in colour.

import { element } from "./dom.js";

/** A longer line is left plain, since some of the patterns look far ahead. */
const LONGEST_COLOURED_LINE = 1000;
const NUMBER = /(?<number>\b0x[\da-fA-F]+|\b\d+(?:\.\d*)?(?:e[-+]?\d+)?[fhiu]?)/;
const COMMENT = /\/\/.*|\/\*.*?(?:\*\/|$)/;
/** What no lone assembly shader has at the start of a line. */
const HLSL_LINE =
  /^\s*(?:technique|struct|uniform|static|texture|sampler\w*|(?:float|half)[\dx]*|void)\b/im;

/** @param {...RegExp} patterns Each group's name is the class of what it matches. */
const tokensOf = (...patterns) => new RegExp(patterns.map(({ source }) => source).join("|"), "g");

const SYNTAX = {
  assembly: tokensOf(
    // An instruction in an effect may end in `;`, which then starts no comment.
    new RegExp(`(?<comment>${COMMENT.source}|^\\s*;.*|;(?=\\s*[^\\s/}])(?!.*;\\s*\\}?\\s*$).*)`),
    /(?<marker>\bphase\b|\bx?[pv]s[._]\d[._]\w+|#\s*\w+)/,
    /(?<keyword>^\s*\+?\s*[a-z]\w*(?=\s+[^\s=]|$))/,
    /(?<name>\b(?:[rtcvsibopa]\d+|o(?:Pos|Fog|Pts|Depth|[DTC]\d))(?:_\w+)?\b)/,
    NUMBER,
    /(?<plain>\})/,
  ),
  hlsl: tokensOf(
    new RegExp(`(?<comment>${COMMENT.source})`),
    /(?<string>"[^"]*")/,
    /(?<marker>\b[pv]s_\d_\w+|^\s*#\s*\w+|(?<=:\s*)[A-Z][A-Z_]+\d*\b)/,
    /(?<keyword>\b(?:asm|break|compile|const|continue|discard|do|else|extern|false|for|if|in|inline|inout|out|pass|register|return|sampler_state|shared|static|struct|technique|true|typedef|uniform|while)\b)/,
    /(?<name>\b(?:(?:bool|int|half|float|double)(?:[1-4](?:x[1-4])?)?|(?:sampler|texture)(?:[123]D|CUBE)?|matrix|vector|string|void)\b|\b[A-Za-z_]\w*(?=\s*\())/,
    NUMBER,
  ),
  wgsl: tokensOf(
    /(?<marker>\/\/ phase\b.*)/,
    /(?<comment>\/\/.*)/,
    /(?<keyword>@\w+|\b(?:break|case|const|continue|continuing|default|diagnostic|discard|else|false|fn|for|if|let|loop|return|struct|switch|true|var|while)\b)/,
    /(?<name>\b(?:(?:vec\d|mat\dx\d)[fiu]?|[fiu]32|bool|array|ptr|sampler|texture_\w+)\b|\b[A-Za-z_]\w*(?=\())/,
    NUMBER,
  ),
};

/** Colours one line after another. A comment or an `asm` block may span them. */
class Painter {
  #outer;
  #syntax;
  #isInComment = false;

  /** @param {RegExp} syntax */
  constructor(syntax) {
    this.#outer = syntax;
    this.#syntax = syntax;
  }

  /** @param {string} text */
  line(text) {
    const line = element("span", { className: "line" });
    let end = 0;
    if (this.#isInComment) {
      this.#isInComment = !text.includes("*/");
      end = this.#isInComment ? text.length : text.indexOf("*/") + 2;
      line.append(element("span", { className: "comment" }, text.slice(0, end)));
    }
    while (text.length <= LONGEST_COLOURED_LINE) {
      this.#syntax.lastIndex = end;
      const match = this.#syntax.exec(text);
      if (!match) break;
      const { 0: token, index, groups = {} } = match;
      const className = Object.keys(groups).find((name) => groups[name] !== undefined);
      line.append(text.slice(end, index), element("span", { className }, token));
      end = index + token.length;
      this.#isInComment = token.startsWith("/*") && !token.slice(2).endsWith("*/");
      if (token === "asm") this.#syntax = SYNTAX.assembly;
      if (token === "}") this.#syntax = this.#outer;
    }
    line.append(`${text.slice(end)}\n`);
    return line;
  }
}

/**
 * @param {HTMLElement} listing
 * @param {string} text
 * @param {"source" | "wgsl"} language
 */
export function showListing(listing, text, language) {
  const texts = text.split(/\r\n?|\n/);
  const source = () => (texts.some((line) => HLSL_LINE.test(line)) ? SYNTAX.hlsl : SYNTAX.assembly);
  const painter = new Painter(language === "wgsl" ? SYNTAX.wgsl : source());
  const lines = document.createDocumentFragment();
  for (const line of texts) lines.append(painter.line(line));
  listing.replaceChildren(lines);
}
