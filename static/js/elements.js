// Builds DOM elements. Text always goes in as text, never as markup.

/**
 * Return a new element with these properties and children.
 * `role` and names with a hyphen are set as attributes, because older browsers have no property for them.
 */
export function element(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name === "role" || name.includes("-")) made.setAttribute(name, value);
    else made[name] = value;
  }
  made.append(...children);
  return made;
}

export function button(text, onclick) {
  return element("button", { type: "button", className: "btn btn-sm btn-plain", onclick }, text);
}

/** Return a count with its noun, such as "1 reading" or "9 readings". */
export const counted = (count, one, many = `${one}s`) => `${count} ${count === 1 ? one : many}`;

export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** Return a paragraph that opens with its level in bold, such as "Warning", and ends with its buttons. */
export function remark(level, text, ...buttons) {
  const word = level === "failed" ? "Not saved" : capitalised(level);
  return element("p", { className: level }, element("b", {}, word), ` ${text} `, ...buttons);
}

/** Return whether a script has failed. The other scripts then leave the page to work as a plain form. */
export const isBroken = () => document.documentElement.classList.contains("broken");
