from bayesprobe._cli import main

main()
