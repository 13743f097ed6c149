// Looks up and draws what scripts/explore_data.py computed. There are no statistics here.
"use strict";

const control = (name) => document.getElementById(`explore-${name}`);

function fill(name, labels) {
  control(name).replaceChildren(...labels.map((label) => new Option(label)));
}

function paragraph(text) {
  return Object.assign(document.createElement("p"), { textContent: text });
}

function draw() {
  const record = EXPLORE.records[control("release").value][control("method").value];
  const level = control("level").selectedIndex;
  const step = Number(control("amount").value);
  const shown = record.cases[step];
  const crossing = record.years.indexOf(shown.crossings[level]);

  control("amount-text").textContent = `${EXPLORE.amounts[step].toFixed(2)} billion tonnes of CO₂ a year`;
  control("amount").setAttribute("aria-valuetext", control("amount-text").textContent);
  control("verdict").textContent = shown.verdicts[level];
  control("detail").textContent = shown.detail;
  control("notes").replaceChildren(...record.notes.map(paragraph));

  const line = (name, y, color, dash) => ({
    name, y, x: record.years, mode: "lines+markers", line: { color, dash }, yhoverformat: ".2f",
  });
  const traces = [
    line("Z, as published", record.cases[0].path, "#222222"),
    { ...line("Z, with the amount added", shown.path, "#0072B2"), visible: step > 0 },
    {
      ...line(`${EXPLORE.levels[level]} boundary`, record.boundaries[level], "#D55E00", "dash"),
      marker: { symbol: "line-ew-open", size: 12 },
    },
    {
      name: "First crossing", x: [record.years[crossing]], y: [shown.path[crossing]],
      visible: crossing >= 0, mode: "markers", hoverinfo: "skip",
      marker: { symbol: "circle-open", size: 18, color: "#D55E00", line: { width: 2 } },
    },
  ];
  const layout = {
    margin: { t: 10, r: 10, b: 30, l: 55 },
    xaxis: { dtick: Math.ceil(record.years.length / 6), tickformat: "d", fixedrange: true },
    yaxis: { title: { text: record.axis }, rangemode: "tozero", fixedrange: true },
    legend: { orientation: "h", y: -0.12 },
  };
  Plotly.react(control("chart"), traces, layout, { responsive: true, displayModeBar: false });
}

control("lead").textContent = EXPLORE.lead;
control("formal").textContent = EXPLORE.formal;
fill("release", EXPLORE.releases);
fill("method", EXPLORE.methods);
fill("level", EXPLORE.levels);
control("amount").max = EXPLORE.amounts.length - 1;
// The address holds the view, so that it can be shared and reloaded.
const NAMES = ["release", "method", "level", "amount"];

function readTheAddress() {
  const view = new URLSearchParams(location.search);
  for (const name of NAMES.filter((each) => view.has(each))) {
    const options = name === "amount" ? EXPLORE.amounts : [...control(name).options].map((o) => o.value);
    const index = options.map(String).indexOf(view.get(name));
    if (index >= 0) control(name).value = name === "amount" ? index : options[index];
  }
}

control("form").addEventListener("input", () => {
  const view = new URLSearchParams(NAMES.map((name) => [name, control(name).value]));
  view.set("amount", EXPLORE.amounts[control("amount").value]);
  history.replaceState(null, "", `?${view}`);
  draw();
});
readTheAddress();
// After Back, the browser restores the controls once this script has run, and fires no input event.
window.addEventListener("pageshow", draw);
draw();
