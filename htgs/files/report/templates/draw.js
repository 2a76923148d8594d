// Asynchronous, so that one chart that fails does not stop the rest.
document.querySelectorAll("script.figure").forEach(async (data) => {
  const figure = JSON.parse(data.textContent);
  const holder = data.parentElement;
  const layout = { ...figure.layout, width: holder.clientWidth };
  // A fixed size, so that printing does not catch a chart half redrawn.
  Plotly.newPlot(holder, figure.data, layout, { ...JSON.parse(document.body.dataset.config), responsive: false });
});
