# ieee13 with e = 150 for unit 3; 1,800 MW.
name: ieee13_e150
