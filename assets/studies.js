// The pages of a year and of a review: htgs/web/studies.
window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.studies = {
  // The address follows the inputs, for a reload or a colleague, without the page being drawn again.
  showAddress(address) {
    if (address) history.replaceState(history.state, "", address);
  },

  // Kept in a store, since a press is lost where a number typed just before it overtakes its request.
  chosen: (clicks, choice, size) => (clicks ? [choice, size] : window.dash_clientside.no_update),

  usualSize: (choice, sizes) => sizes[choice],

  // A week is scheduled with a look ahead, or one day at a time, or neither.
  oneWay(ahead, chained) {
    const same = window.dash_clientside.no_update;
    if (!(ahead && chained)) return [same, same];
    return window.dash_clientside.callback_context.triggered_id === "week-ahead" ? [same, false] : [false, same];
  },
};
