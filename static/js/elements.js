// Building elements. Text always goes in as text, never as markup.

/** A name with a hyphen, and `role`, is an attribute: older browsers have no property for those. */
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

export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export function remark(level, text, ...buttons) {
  const word = level === "failed" ? "Not saved" : capitalised(level);
  return element("p", { className: level }, element("b", {}, word), ` ${text} `, ...buttons);
}

/** Once a script has failed, the others leave the page alone, and its plain form takes over. */
export const isBroken = () => document.documentElement.classList.contains("broken");
