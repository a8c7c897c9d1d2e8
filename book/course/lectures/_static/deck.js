// A slider that kept the focus would swallow the keys that turn the slides.
addEventListener("pointerup", () => setTimeout(() => document.activeElement.blur()));

// The speaker view lacks the style that hides MathJax's copy for screen readers.
addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  document.querySelectorAll(".notes mjx-assistive-mml").forEach(copy => copy.remove());
});

// A line could otherwise break between a formula and the comma or full stop after it.
addEventListener("load", () => document.querySelectorAll("span.math").forEach(formula => {
  const after = formula.nextSibling;
  if (after?.nodeType !== Node.TEXT_NODE || !/^[.,:;?)]/.test(after.data)) return;
  after.splitText(1);
  const pair = Object.assign(document.createElement("span"), {style: "white-space: nowrap"});
  formula.replaceWith(pair);
  pair.append(formula, after);
}));

// On paper nothing moves, so the notes and the handout show the setting that answers the slide.
addEventListener("load", () => document.querySelectorAll(".script [data-printed]").forEach(box => {
  const positions = JSON.parse(box.dataset.printed);
  box.querySelectorAll("input").forEach((slider, i) => slider.value = positions[i]);
  box.dispatchEvent(new Event("input"));
}));
