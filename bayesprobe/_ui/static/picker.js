// Users' text only ever goes in as text.
export default function ({ data, parentElement, setTriggerValue }) {
  const buttons = data.lines.map(([item, ...texts]) => {
    const button = Object.assign(document.createElement("button"), { type: "button", disabled: !data.enabled });
    button.append(...texts.map((textContent) => Object.assign(document.createElement("span"), { textContent })));
    if (item === data.chosen) button.setAttribute("aria-current", "true");
    button.onclick = () => setTriggerValue("picked", { item });
    return button;
  });
  parentElement.querySelector(".bp-picker").replaceChildren(...buttons);
}
