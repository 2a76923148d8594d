"""What it takes to serve the dashboard to a team: settings, sign-in, headers, logs and servers."""

from htgs.web.hosting.host import Host, current_estimator, current_jobs, current_store
from htgs.web.hosting.owner import current_owner, current_person, name_of
