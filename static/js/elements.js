// Building elements. Text always goes in as text, never as markup.

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function button(text, onclick) {
  return element("button", { type: "button", className: "btn btn-sm btn-plain", onclick }, text);
}

export function remark(level, text, ...buttons) {
  const word = level[0].toUpperCase() + level.slice(1);
  return element("p", { className: level }, element("b", {}, word), ` ${text} `, ...buttons);
}
