"""Planning with too little supply: whom to serve, and what would cover the rest."""
