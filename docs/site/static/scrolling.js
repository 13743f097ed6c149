// A phone draws no scroll bar, so a wide table or formula that is cut off would look whole.
"use strict";

function showWhenItScrolls(box) {
  const hint = Object.assign(document.createElement("p"), {
    className: "scroll-hint",
    textContent: `Scroll sideways for ${box.querySelector("table") ? "more columns" : "the rest"} →`,
    hidden: true,
  });
  box.before(hint);

  function update() {
    const padding = 2 * parseFloat(getComputedStyle(box).paddingLeft);
    const hiddenWidth = box.scrollWidth - box.clientWidth - padding;
    hint.hidden = hiddenWidth <= 1;
    box.classList.toggle("more-to-the-right", hiddenWidth - box.scrollLeft > 1);
  }
  box.addEventListener("scroll", update);
  new ResizeObserver(update).observe(box); // also when a fold opens, or the phone is turned
}

document.querySelectorAll(".cell_output .table, .table-wrapper, .formula").forEach(showWhenItScrolls);
