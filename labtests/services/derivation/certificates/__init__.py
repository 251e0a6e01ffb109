"""Works out what a certificate or a job report states, and whether it is still true."""
