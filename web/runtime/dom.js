// Small helpers for the page. Text only ever enters it as text nodes, never as HTML.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
export function byId(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`The page has no ${type.name} #${id}.`);
  return found;
}

/**
 * A choice among names. It is hidden while there is nothing to choose.
 * @typedef {object} Menu
 * @property {string} label
 * @property {string[]} names
 * @property {string | null} current
 * @property {(name: string) => void} onPick
 */

/** @param {Menu} menu */
export function menuControl({ label, names, current, onPick }) {
  const options = names.map((name) => new Option(name, name, false, name === current));
  const select = element("select", { ariaLabel: label }, ...options);
  select.addEventListener("change", () => onPick(select.value));
  return element("label", { hidden: names.length < 2 }, label, select);
}

/**
 * Replaces the children of `parent`. A new one takes the keyboard's focus over from the old one.
 * @param {HTMLElement} parent
 * @param {HTMLElement[]} children
 */
export function refill(parent, children) {
  const controls = () => [...parent.querySelectorAll("input, select")];
  const focused = controls().findIndex((control) => control.matches(":focus"));
  parent.replaceChildren(...children);
  /** @type {HTMLElement | undefined} */ (controls()[focused])?.focus({ preventScroll: true });
}

/**
 * @param {string} name
 * @param {Blob} blob
 */
export function download(name, blob) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Lets files be dropped on `zone`, which has the class `dropping` while they hover.
 * @param {HTMLElement} zone
 * @param {(files: File[]) => void} onDrop
 */
export function acceptDrops(zone, onDrop) {
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    zone.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      zone.classList.toggle("dropping", type === "dragover");
      if (type === "drop") onDrop([...event.dataTransfer.files]);
    });
  }
}

/**
 * Makes a button copy some text, and say for a moment how that went.
 * @param {HTMLButtonElement} button
 * @param {() => string} text
 */
export function copyOnClick(button, text) {
  const label = button.textContent;
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(text());
      button.textContent = "Copied";
    } catch {
      button.textContent = "Cannot copy";
    }
    setTimeout(() => button.replaceChildren(label), 1500);
  });
}
