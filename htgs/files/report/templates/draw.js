for (const data of document.querySelectorAll("script.figure")) {
  const figure = JSON.parse(data.textContent);
  const holder = data.parentElement;
  const layout = { ...figure.layout, width: holder.clientWidth };
  // A fixed size, so that printing does not catch a chart half redrawn.
  Plotly.newPlot(holder, figure.data, layout, { ...JSON.parse(document.body.dataset.config), responsive: false });
}
